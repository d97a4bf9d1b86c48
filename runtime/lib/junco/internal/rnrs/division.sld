;; R6RS's integer division. `mod` is never negative, and `mod0` is centred on zero.
(define-library (junco internal rnrs division)
  (export div mod div-and-mod div0 mod0 div0-and-mod0
          integer-div integer-mod float-div float-mod centred-div centred-mod)
  (import (junco primitives) (junco internal syntax))
  (begin
    (define (integer-div n d)
      (let ((q (quotient n d)))
        (cond ((or (>= n 0) (= (* q d) n)) q)
              ((> d 0) (- q 1))
              (else (+ q 1)))))

    (define (integer-mod n d) (modulo n (abs d)))

    ;; `flremainder` is exact, which a division and a multiplication are not.
    (define (float-mod x y)
      (let ((rest (flremainder x y)))
        (if (< rest 0.0) (+ rest (abs y)) (abs rest))))

    (define (float-div x y)
      (let* ((rest (flremainder x y)) (q (round (/ (- x rest) y))))
        (cond ((not (< rest 0.0)) (+ q 0.0))
              ((> y 0.0) (- q 1.0))
              (else (+ q 1.0)))))

    (define (real-div x y)
      (cond ((and (exact-integer? x) (exact-integer? y)) (integer-div x y))
            ((or (flonum? x) (flonum? y)) (float-div (inexact x) (inexact y)))
            ((> y 0) (floor (/ x y)))
            (else (ceiling (/ x y)))))

    (define (real-mod x y)
      (cond ((and (exact-integer? x) (exact-integer? y)) (integer-mod x y))
            ((or (flonum? x) (flonum? y)) (float-mod (inexact x) (inexact y)))
            (else (- x (* y (real-div x y))))))

    (define-syntax centred-div
      (syntax-rules ()
        ((_ div mod x y)
         (let ((q (div x y)) (rest (mod x y)))
           (cond ((< rest (- (abs y) rest)) q)
                 ((> y 0) (+ q 1))
                 (else (- q 1)))))))

    (define-syntax centred-mod
      (syntax-rules ()
        ((_ mod x y)
         (let ((rest (mod x y)))
           (if (< rest (- (abs y) rest)) rest (- rest (abs y)))))))

    (define (check-operands who x y)
      (unless (and (real? x) (finite? x)) (%fail who "a finite real number" x))
      (unless (and (real? y) (not (zero? y))) (%fail who "a real number other than zero" y)))

    ;; The body is given `quotient-of` and `rest-of` for the kind of its arguments.
    (define-syntax define-division
      (syntax-rules ()
        ((_ (name x y) (quotient-of rest-of) body)
         (define (name x y)
           (if (and (fixnum? x) (fixnum? y) (not (eq? y 0)))
               (let ((quotient-of integer-div) (rest-of integer-mod)) body)
               (let ((quotient-of real-div) (rest-of real-mod))
                 (check-operands 'name x y)
                 body))))))

    (define-division (div x y) (q r) (q x y))
    (define-division (mod x y) (q r) (r x y))
    (define-division (div-and-mod x y) (q r) (values (q x y) (r x y)))
    (define-division (div0 x y) (q r) (centred-div q r x y))
    (define-division (mod0 x y) (q r) (centred-mod r x y))
    (define-division (div0-and-mod0 x y) (q r) (values (centred-div q r x y) (centred-mod r x y)))))
