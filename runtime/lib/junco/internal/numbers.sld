;;; The numeric procedures of (scheme base).
(define-library (junco internal numbers)
  (export * + - / < <= = > >= abs ceiling denominator even? exact exact-integer-sqrt
          exact-integer? exact? expt floor floor-quotient floor/ gcd inexact inexact? integer? lcm
          max min modulo negative? number->string number? numerator odd? positive? quotient
          rational? rationalize real? remainder round square string->number truncate truncate/
          zero? floor-remainder truncate-quotient truncate-remainder (rename number? complex?))
  (import (junco primitives) (junco internal syntax))
  (begin
    (define (square z)
      (if (number? z) (* z z) (%fail 'square "a number" z)))

    (define (floor-quotient n d)
      (if (and (exact-integer? n) (exact-integer? d) (> d 0))
          (if (< n 0) (- (quotient (+ n 1) d) 1) (quotient n d))
          (%floor-quotient n d)))

    ;; Checks the arguments first, so that an error names the procedure that the user called.
    (define-syntax define-division
      (syntax-rules ()
        ((_ (name n d) body)
         (define (name n d)
           (unless (and (exact-integer? n) (exact-integer? d) (not (zero? d)))
             (%check-division 'name n d))
           body))))

    (define-division (floor-remainder n d) (modulo n d))
    (define-division (truncate-quotient n d) (quotient n d))
    (define-division (truncate-remainder n d) (remainder n d))

    ;; A multiplication costs less than a second division, but only exact ones lose nothing.
    (define-syntax quotient-and-rest
      (syntax-rules ()
        ((_ divide rest n d)
         (let ((q (divide n d)))
           (values q (if (exact-integer? q) (- n (* q d)) (rest n d)))))))

    (define-division (floor/ n d) (quotient-and-rest floor-quotient modulo n d))
    (define-division (truncate/ n d) (quotient-and-rest quotient remainder n d))

    (define (exact-integer-sqrt n)
      (let ((root (%exact-integer-sqrt n)))
        (values root (- n (* root root)))))

    ;; Follows the continued fractions of 0 < low <= high for as long as they agree.
    (define (simplest-positive low high)
      (let ((whole (floor low)))
        (cond ((= whole low) whole)
              ((< whole (floor high)) (+ whole 1))
              (else (+ whole (/ (simplest-positive (/ (- high whole)) (/ (- low whole)))))))))

    (define (simplest low high)
      (cond ((positive? low) (simplest-positive low high))
            ((negative? high) (- (simplest-positive (- high) (- low))))
            (else 0)))

    (define (rationalize x tolerance)
      (cond ((not (real? x)) (%fail 'rationalize "a real number" x))
            ((not (real? tolerance)) (%fail 'rationalize "a real number" tolerance))
            ((and (exact? x) (exact? tolerance))
             (simplest (- x (abs tolerance)) (+ x (abs tolerance))))
            ((or (nan? x) (nan? tolerance)) +nan.0)
            ((infinite? tolerance) (if (infinite? x) +nan.0 0.0))
            ((infinite? x) x)
            (else (inexact (rationalize (exact x) (exact tolerance))))))))
