;; Looking at the members of sets, which is always in the order of their code points.

(define-procedure (char-set-contains? (set a-char-set) (c a-char)) (char-set-has? set c))

(define-procedure (char-set-size (set a-char-set))
  (let ((bounds (char-set-bounds set)))
    (do ((i 0 (+ i 2)) (size 0 (+ size (- (vector-ref bounds (+ i 1)) (vector-ref bounds i)))))
        ((= i (vector-length bounds)) size))))

(define (chained? who related? sets)
  (check-each who a-char-set sets)
  (let loop ((sets sets))
    (or (null? sets)
        (null? (cdr sets))
        (and (related? (car sets) (cadr sets)) (loop (cdr sets))))))

(define (char-set= . sets)
  (chained? 'char-set= (lambda (a b) (equal? (char-set-bounds a) (char-set-bounds b))) sets))

(define (char-set<= . sets)
  (chained? 'char-set<= (lambda (a b) (= 0 (char-set-size (set-minus a b)))) sets))

(define-procedure (char-set-hash (set a-char-set) (bound a-count 0))
  (let ((code (%equal-hash (char-set-bounds set))))
    (if (= bound 0) code (remainder code bound))))

;; A cursor is a member's code point, or this past the last.
(define end-cursor -1)

(define (first-from set code)
  (let* ((bounds (char-set-bounds set)) (i (bounds-below bounds code)))
    (cond ((odd? i) code)
          ((< i (vector-length bounds)) (vector-ref bounds i))
          (else end-cursor))))

(define (check-cursor who set cursor)
  (unless (and (count? cursor) (= cursor (first-from set cursor)))
    (%fail who "a cursor at a member of the set" cursor)))

(define-procedure (char-set-cursor (set a-char-set)) (first-from set 0))
(define-procedure (end-of-char-set? (cursor a-fixnum)) (= cursor end-cursor))

(define-procedure (char-set-ref (set a-char-set) cursor)
  (check-cursor 'char-set-ref set cursor)
  (integer->char cursor))

(define-procedure (char-set-cursor-next (set a-char-set) cursor)
  (check-cursor 'char-set-cursor-next set cursor)
  (first-from set (+ cursor 1)))

(define-procedure (char-set-fold (combine a-procedure) initial (set a-char-set))
  (let ((bounds (char-set-bounds set)))
    (do ((i 0 (+ i 2))
         (result initial
                 (do ((code (vector-ref bounds i) (+ code 1))
                      (result result (combine (integer->char code) result)))
                     ((= code (vector-ref bounds (+ i 1))) result))))
        ((= i (vector-length bounds)) result))))

(define-procedure (char-set-for-each (visit a-procedure) (set a-char-set))
  (char-set-fold (lambda (c nothing) (visit c) nothing) (if #f #f) set))

(define-procedure (char-set-map (change a-procedure) (set a-char-set))
  (chars->char-set 'char-set-map (char-set-fold (lambda (c all) (cons (change c) all)) '() set)))

(define-procedure ((who char-set-filter char-set-filter!) (keep? a-procedure) (set a-char-set)
                                                          (base a-char-set char-set:empty))
  (list->char-set (char-set-fold (lambda (c kept) (if (keep? c) (cons c kept) kept)) '() set) base))

(define-procedure (char-set-count (holds? a-procedure) (set a-char-set))
  (char-set-fold (lambda (c count) (if (holds? c) (+ count 1) count)) 0 set))

(define-procedure (char-set->list (set a-char-set)) (reverse (char-set-fold cons '() set)))
(define-procedure (char-set->string (set a-char-set)) (list->string (char-set->list set)))

(define-procedure (char-set-any (holds? a-procedure) (set a-char-set))
  (let loop ((code (first-from set 0)))
    (and (not (= code end-cursor))
         (or (holds? (integer->char code)) (loop (first-from set (+ code 1)))))))

(define-procedure (char-set-every (holds? a-procedure) (set a-char-set))
  (let loop ((code (first-from set 0)) (latest #t))
    (if (and latest (not (= code end-cursor)))
        (loop (first-from set (+ code 1)) (holds? (integer->char code)))
        latest)))
