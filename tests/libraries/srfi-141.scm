(import (scheme base) (srfi 141) (support examples))

;; Each division, with the rule for its quotient.
(define divisions
  `((,ceiling/ ,ceiling-quotient ,ceiling-remainder ,(lambda (n d) (ceiling (/ n d))))
    (,round/ ,round-quotient ,round-remainder ,(lambda (n d) (round (/ n d))))
    (,euclidean/ ,euclidean-quotient ,euclidean-remainder
                 ,(lambda (n d) (* (/ d (abs d)) (floor (/ n (abs d))))))
    (,balanced/ ,balanced-quotient ,balanced-remainder
                ,(lambda (n d) (* (/ d (abs d)) (floor (+ (/ n (abs d)) 1/2)))))))

(define (check n d both quotient-only remainder-only rule)
  (let ((expected (list (rule n d) (- n (* d (rule n d))))))
    (expect (and (equal? expected (call-with-values (lambda () (both n d)) list))
                 (equal? expected (list (quotient-only n d) (remainder-only n d))))
            both n d)))

(do ((n -9 (+ n 1))) ((> n 9))
  (for-each (lambda (d) (for-each (lambda (division) (apply check n d division)) divisions))
            (list 1 2 3 6 -1 -2 -3 -6 (expt 2 70))))

(examples ((round/ 7.0 2) => 4.0 -1.0) ((ceiling/ 1 0) fails) ((balanced-quotient 1/2 1) fails))

(finish)
