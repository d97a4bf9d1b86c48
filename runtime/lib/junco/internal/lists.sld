;; The list procedures of R7RS.
(define-library (junco internal lists)
  (export caar cadr cdar cddr list? length append reverse list-tail list-ref list-set! list-copy
          memq memv member assq assv assoc map for-each boolean=?
          define-cxr append-all append-backwards reverse-onto reverse-results skip pair-at)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (begin
    ;; The steps are listed in the order that they are taken.
    (define-syntax define-cxr
      (syntax-rules ()
        ((_ name step ...) (define (name x) (follow name x x step ...)))))

    (define-syntax follow
      (syntax-rules ()
        ((_ name whole part) part)
        ((_ name whole part step . steps)
         (let ((p part))
           (if (pair? p)
               (follow name whole (step p) . steps)
               (%fail 'name "pairs nested that deep" whole))))))

    (define-cxr caar car car)
    (define-cxr cadr cdr car)
    (define-cxr cdar car cdr)
    (define-cxr cddr cdr cdr)

    (define (list? x)
      (let loop ((rest x) (count 0))
        (cond ((not (pair? rest)) (null? rest))
              ((< count 1000) (loop (cdr rest) (+ count 1)))
              (else (%list? rest)))))

    (define (length items)
      (let loop ((rest items) (count 0))
        (cond ((and (pair? rest) (< count 1000)) (loop (cdr rest) (+ count 1)))
              ((null? rest) count)
              (else (%list-length 'length items)))))

    (define (copy-onto who items tail)
      (cond ((pair? items)
             (let ((head (cons (car items) tail)) (others (cdr items)))
               (walk who next (rest others) ((last head))
                 (let ((pair (cons (car rest) tail)))
                   (%set-own-cdr! last pair)
                   (next pair))
                 head)))
            ((null? items) tail)
            (else (%fail who "a list" items))))

    (define (append-backwards who backwards)
      (if (null? backwards)
          '()
          (do ((rest (cdr backwards) (cdr rest))
               (result (car backwards) (copy-onto who (car rest) result)))
              ((null? rest) result))))

    (define (append-all who lists) (append-backwards who (reverse-onto who lists '())))

    (define append
      (case-lambda
        ((a b) (copy-onto 'append a b))
        ((a b c) (copy-onto 'append a (copy-onto 'append b c)))
        (lists (append-all 'append lists))))

    (define (reverse-onto who items tail)
      (walk who next (rest items) ((result tail))
        (next (cons (car rest) result))
        result))

    (define (reverse items) (reverse-onto 'reverse items '()))

    (define (list-copy items)
      (if (pair? items)
          (let ((head (cons (car items) (cdr items))))
            (let loop ((last head) (patience 200000))
              (let ((rest (cdr last)))
                (cond ((not (pair? rest)) head)
                      ((and (eq? patience 0) (%circular? rest))
                       (%fail 'list-copy "a finite list" items))
                      (else (let ((pair (cons (car rest) (cdr rest))))
                              (%set-own-cdr! last pair)
                              (loop pair (- patience 1))))))))
          items))

    (define (skip who items count)
      (check-count who count)
      (let loop ((rest items) (left count))
        (cond ((<= left 0) rest)
              ((pair? rest) (loop (cdr rest) (- left 1)))
              (else (%fail who "an index within the list" count)))))

    (define (pair-at who items index)
      (let ((rest (skip who items index)))
        (if (pair? rest) rest (%fail who "an index within the list" index))))

    (define (list-tail items count) (skip 'list-tail items count))
    (define (list-ref items index) (car (pair-at 'list-ref items index)))
    (define (list-set! items index value) (set-car! (pair-at 'list-set! items index) value))

    (define-syntax find-pair
      (syntax-rules ()
        ((_ who same? x items)
         (walk who next (rest items) () (if (same? x (car rest)) rest (next)) #f))))

    (define (memq x items) (find-pair 'memq eq? x items))
    (define (memv x items) (find-pair 'memv eqv? x items))

    (define member
      (case-lambda
        ((x items) (find-pair 'member equal? x items))
        ((x items same?) (check-procedure 'member same?) (find-pair 'member same? x items))))

    (define-syntax find-entry
      (syntax-rules ()
        ((_ who same? key entries)
         (walk who next (rest entries) ()
           (let ((entry (car rest)))
             (cond ((not (pair? entry)) (%fail who "a list of pairs" entries))
                   ((same? key (car entry)) entry)
                   (else (next))))
           #f))))

    (define (assq key entries) (find-entry 'assq eq? key entries))
    (define (assv key entries) (find-entry 'assv eqv? key entries))

    (define assoc
      (case-lambda
        ((key entries) (find-entry 'assoc equal? key entries))
        ((key entries same?) (check-procedure 'assoc same?) (find-entry 'assoc same? key entries))))

    (define (reverse-results results)
      (do ((rest results (cdr rest)) (result '() (cons (car rest) result)))
          ((not (pair? rest)) result)))

    ;; Nothing is mutated, so re-entering `f` leaves earlier results alone.
    (define map
      (case-lambda
        ((f items)
         (check-procedure 'map f)
         (walk 'map next (rest items) ((results '()))
           (next (cons (f (car rest)) results))
           (reverse-results results)))
        ((f as bs)
         (check-procedure 'map f)
         (walk-two 'map next (a as) (b bs) ((results '()))
           (next (cons (f (car a) (car b)) results))
           (reverse-results results)))
        ((f first . others)
         (check-procedure 'map f)
         (walk* 'map next (heads rests (cons first others)) ((results '()))
           (next (cons (%apply f heads) results))
           (reverse-results results)))))

    ;; A circular list is allowed: the program may leave by a continuation.
    (define for-each
      (case-lambda
        ((f items)
         (check-procedure 'for-each f)
         (let loop ((rest items))
           (cond ((pair? rest) (f (car rest)) (loop (cdr rest)))
                 ((not (null? rest)) (%fail 'for-each "a list" items)))))
        ((f as bs)
         (check-procedure 'for-each f)
         (let loop ((as as) (bs bs))
           (cond ((and (pair? as) (pair? bs)) (f (car as) (car bs)) (loop (cdr as) (cdr bs)))
                 (else (check-ended 'for-each as bs)))))
        ((f first . others)
         (check-procedure 'for-each f)
         (let loop ((rests (cons first others)))
           (let ((heads (cars 'for-each rests)))
             (when heads (%apply f heads) (loop (cdrs rests))))))))

    (define (boolean=? first second . others)
      (check 'boolean=? boolean? "a boolean" first)
      (walk 'boolean=? next (rest (cons second others)) ((same #t))
        (begin (check 'boolean=? boolean? "a boolean" (car rest))
               (next (and same (eq? first (car rest)))))
        same))))
