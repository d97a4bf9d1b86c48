;; Defining procedures all of whose arguments are of one numeric type.
(define-library (junco internal specialise)
  (export define-specialisers define-checked define-fold define-chain)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (begin
    (define-syntax define-checked
      (syntax-rules ()
        ((_ (valid? expected) (name x ...) . body)
         (define (name x ...)
           (check 'name valid? expected x) ...
           (let () . body)))))

    ;; A left fold of `binary`, in `x` and `y`. `unary` is the result for `x` alone, and a clause for
    ;; no arguments may come before it.
    (define-syntax define-fold
      (syntax-rules ()
        ((_ (valid? expected) (name x y) nullary ... unary binary)
         (define name
           (case-lambda
             ((x y) (check 'name valid? expected x) (check 'name valid? expected y) binary)
             ((x) (check 'name valid? expected x) unary)
             ((x y z) (name (name x y) z))
             ((x y . others)
              (do ((result (name x y) (name result (car others))) (others others (cdr others)))
                  ((null? others) result)))
             nullary ...)))))

    ;; Whether each argument stands in the relation to the next.
    (define-syntax define-chain
      (syntax-rules ()
        ((_ (valid? expected) name related?)
         (define name
           (case-lambda
             ((x y) (check 'name valid? expected x) (check 'name valid? expected y) (related? x y))
             ((x y z) (let ((first (name x y))) (and (name y z) first)))
             ((x . others)
              (check 'name valid? expected x)
              (do ((holds #t (and (name x (car others)) holds))
                   (x x (car others))
                   (others others (cdr others)))
                  ((null? others) holds))))))))

    ;; Defines the three above for one type, under the given names.
    (define-syntax define-specialisers
      (syntax-rules ()
        ((_ type checked fold chain)
         (begin
           (define-syntax checked (syntax-rules () ((_ . rest) (define-checked type . rest))))
           (define-syntax fold (syntax-rules () ((_ . rest) (define-fold type . rest))))
           (define-syntax chain (syntax-rules () ((_ . rest) (define-chain type . rest))))))))))
