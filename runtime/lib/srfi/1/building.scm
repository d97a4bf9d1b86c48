;; Making, classifying and joining lists.

(define (xcons tail head) (cons head tail))

(define cons*
  (case-lambda
    ((a) a)
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((first . others)
     (let ((backwards (reverse-results others)))
       (cons first (reverse-onto 'cons* (cdr backwards) (car backwards)))))))

(define (list-tabulate count element)
  (check-count 'list-tabulate count)
  (check-procedure 'list-tabulate element)
  (do ((i (- count 1) (- i 1)) (result '() (cons (element i) result)))
      ((< i 0) result)))

(define (circular-list . items)
  (when (pair? items) (set-cdr! (last-pair items) items))
  items)

(define iota
  (case-lambda
    ((count) (iota count 0 1))
    ((count start) (iota count start 1))
    ((count start step)
     (check-count 'iota count)
     (check 'iota number? "a number" start)
     (check 'iota number? "a number" step)
     (do ((i (- count 1) (- i 1)) (result '() (cons (+ start (* i step)) result)))
         ((< i 1) (if (= i 0) (cons start result) result))))))

(define (proper-list? x) (list? x))
(define (circular-list? x) (%circular? x))
(define (dotted-list? x) (not (or (list? x) (%circular? x))))
(define (not-pair? x) (not (pair? x)))

(define (null-list? items)
  (cond ((pair? items) #f)
        ((null? items) #t)
        (else (%fail 'null-list? "a list" items))))

(define (length+ items)
  (and (not (%circular? items)) (%list-length 'length+ items)))

;; Whether `related?` holds of each list and the one after it.
(define (each-adjacent? related? lists)
  (or (null? lists)
      (null? (cdr lists))
      (and (related? (car lists) (cadr lists)) (each-adjacent? related? (cdr lists)))))

(define (list= same? . lists)
  (check-procedure 'list= same?)
  (each-adjacent? (lambda (as bs)
                    (and (= (%list-length 'list= as) (%list-length 'list= bs))
                         (every same? as bs)))
                  lists))

(define (concatenate lists) (append-all 'concatenate lists))

(define (link who items tail)
  (cond ((pair? items) (set-cdr! (final-pair who items) tail) items)
        ((null? items) tail)
        (else (%fail who "a list" items))))

(define (link-all who lists)
  (let ((backwards (reverse-onto who lists '())))
    (if (null? backwards)
        '()
        (fold (lambda (items tail) (link who items tail)) (car backwards) (cdr backwards)))))

(define append!
  (case-lambda
    ((a b) (link 'append! a b))
    (lists (link-all 'append! lists))))

(define (concatenate! lists) (link-all 'concatenate! lists))

(define (append-reverse items tail) (reverse-onto 'append-reverse items tail))

(define (turn-around who items tail)
  (%list-length who items)
  (let loop ((rest items) (result tail))
    (if (pair? rest)
        (let ((next (cdr rest)))
          (set-cdr! rest result)
          (loop next rest))
        result)))

(define (reverse! items) (turn-around 'reverse! items '()))
(define (append-reverse! items tail) (turn-around 'append-reverse! items tail))

(define (zip first . others)
  (walk* 'zip next (heads rests (cons first others)) ((rows '()))
    (next (cons heads rows))
    (reverse-results rows)))

(define-syntax define-unzip
  (syntax-rules ()
    ((_ name index ...) (define (name rows) (values (column 'name rows index) ...)))))

(define (column who rows index)
  (walk who next (rest rows) ((results '()))
    (next (cons (element-at who (car rest) index) results))
    (reverse-results results)))

(define-unzip unzip1 0)
(define-unzip unzip2 0 1)
(define-unzip unzip3 0 1 2)
(define-unzip unzip4 0 1 2 3)
(define-unzip unzip5 0 1 2 3 4)

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (walk 'alist-copy next (rest entries) ((results '()))
    (let ((entry (car rest)))
      (next (cons (if (pair? entry) (cons (car entry) (cdr entry)) entry) results)))
    (reverse-results results)))
