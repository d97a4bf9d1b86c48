;; How library procedures check their arguments. `who` is the name that the user called.
(define-library (junco internal checks)
  (export check check-procedure check-count check-vector check-range check-room
          define-ranged define-alike walk walk-two walk* cars cdrs check-ended)
  (import (junco primitives) (junco internal syntax))
  (begin
    (define-syntax check
      (syntax-rules ()
        ((_ who valid? expected value)
         (unless (valid? value) (%fail who expected value)))))

    (define-syntax check-procedure
      (syntax-rules ()
        ((_ who value) (check who procedure? "a procedure" value))))

    (define-syntax check-vector
      (syntax-rules ()
        ((_ who value) (check who vector? "a vector" value))))

    (define-syntax check-count
      (syntax-rules ()
        ((_ who value)
         (unless (and (fixnum? value) (>= value 0))
           (%fail who "a non-negative exact integer" value)))))

    (define (check-range who v start end)
      (check-vector who v)
      (unless (and (fixnum? end) (<= 0 end (vector-length v)))
        (%fail who "an end index within the vector" end))
      (unless (and (fixnum? start) (<= 0 start end))
        (%fail who "a start index no greater than the end" start)))

    (define (check-room who v at count)
      (check-vector who v)
      (unless (and (fixnum? at) (<= 0 at (- (vector-length v) count)))
        (%fail who "an index with room for the elements" at)))

    ;; Defines a procedure that also takes an optional `start` and `end` in its parameter `v`.
    (define-syntax define-ranged
      (syntax-rules ()
        ((_ (name parameter ...) (v start end) . body)
         (define name
           (case-lambda
             ((parameter ...) (name parameter ... 0))
             ((parameter ... start)
              (check-vector 'name v)
              (name parameter ... start (vector-length v)))
             ((parameter ... start end) (check-range 'name v start end) . body))))))

    ;; Defines procedures that differ only in their name, which the body sees as `who`.
    (define-syntax define-alike
      (syntax-rules ()
        ((_ (name ...) (who . formals) . body)
         (begin (define (name . formals) (let ((who 'name)) . body)) ...))))

    ;; A loop over the pairs of a proper list. `rest` is the current pair in `at-pair`, where
    ;; `(next value ...)` moves on with new values for the variables. A circular list is found by
    ;; one look ahead when the walk has grown long, so that each step pays only for a counter.
    (define-syntax walk
      (syntax-rules ()
        ((_ who next (rest items) ((variable start) ...) at-pair at-end)
         (let loop ((rest items) (patience 200000) (variable start) ...)
           (cond ((pair? rest)
                  (when (eq? patience 0) (%list-length who rest))
                  (let-syntax ((next (syntax-rules ()
                                       ((_ . arguments)
                                        (loop (cdr rest) (- patience 1) . arguments)))))
                    at-pair))
                 ((null? rest) at-end)
                 (else (%fail who "a list" items)))))))

    ;; Like `walk`, over two lists until the shorter ends.
    (define-syntax walk-two
      (syntax-rules ()
        ((_ who next (a as) (b bs) ((variable start) ...) at-pairs at-end)
         (let loop ((a as) (b bs) (patience 200000) (variable start) ...)
           (cond ((and (pair? a) (pair? b))
                  (when (eq? patience 0) (check-one-ends who (list a b)))
                  (let-syntax ((next (syntax-rules ()
                                       ((_ . arguments)
                                        (loop (cdr a) (cdr b) (- patience 1) . arguments)))))
                    at-pairs))
                 (else (check-ended who a b) at-end))))))

    (define (check-ended who a b)
      (unless (or (null? a) (null? b)) (%fail who "a list" (if (pair? a) b a))))

    ;; Like `walk`, over several lists until the shortest ends. `heads` lists the current elements,
    ;; and `rests` their pairs.
    (define-syntax walk*
      (syntax-rules ()
        ((_ who next (heads rests lists) ((variable start) ...) at-heads at-end)
         (let loop ((rests lists) (patience 200000) (variable start) ...)
           (let ((heads (cars who rests)))
             (cond (heads
                    (when (eq? patience 0) (check-one-ends who rests))
                    (let-syntax ((next (syntax-rules ()
                                         ((_ . arguments)
                                          (loop (cdrs rests) (- patience 1) . arguments)))))
                      at-heads))
                   (else at-end)))))))

    ;; #f if one of the lists is empty.
    (define (cars who lists)
      (cond ((null? lists) '())
            ((pair? (car lists))
             (let ((others (cars who (cdr lists))))
               (and others (cons (car (car lists)) others))))
            ((null? (car lists)) #f)
            (else (%fail who "a list" (car lists)))))

    (define (cdrs lists)
      (if (null? lists) '() (cons (cdr (car lists)) (cdrs (cdr lists)))))

    (define (check-one-ends who lists)
      (cond ((not (%circular? (car lists))))
            ((pair? (cdr lists)) (check-one-ends who (cdr lists)))
            (else (%fail who "at least one finite list" (car lists)))))))
