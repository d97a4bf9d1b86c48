;; How library procedures check their arguments. `who` is the name that the user called.
(define-library (junco internal checks)
  (export check check-procedure check-count check-vector check-range walk)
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
                 (else (%fail who "a list" items)))))))))
