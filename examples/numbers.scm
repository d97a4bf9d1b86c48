;; Exact arithmetic: big integers, ratios and complex numbers.
(import (scheme base) (scheme inexact) (scheme write))

(define (show label value)
  (for-each display (list label ": " value "\n")))

;; `unit` times the arctangent of 1/n, from its power series.
(define (arctangent-of-inverse n unit)
  (do ((power (quotient unit n) (quotient power (- (square n))))
       (k 1 (+ k 2))
       (sum 0 (+ sum (quotient power k))))
      ((zero? power) sum)))

;; Machin's formula, with ten digits to spare for the rounding.
(define (pi digits)
  (let ((unit (expt 10 (+ digits 10))))
    (quotient (- (* 16 (arctangent-of-inverse 5 unit)) (* 4 (arctangent-of-inverse 239 unit)))
              (expt 10 10))))

(show "pi times 10^50" (pi 50))
(show "pi within a millionth" (rationalize (/ (pi 50) (expt 10 50)) 1/1000000))
(show "1 + 1/2 + ... + 1/20" (do ((n 1 (+ n 1)) (sum 0 (+ sum (/ n)))) ((> n 20) sum)))
(show "the float 0.1" (exact 0.1))
(show "the root of -9/4" (sqrt -9/4))
