;; Digits of pi by Gibbons's spigot, and a harmonic sum: bignums and ratios.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 3700 (string->number (car arguments)))))

(define (pi-digits count)
  (let loop ((q 1) (r 0) (t 1) (k 1) (guess 3) (left count) (digits '()))
    (cond ((= left 0) (reverse digits))
          ((< (- (+ (* 4 q) r) t) (* guess t))
           (loop (* 10 q) (* 10 (- r (* guess t))) t k
                 (- (quotient (* 10 (+ (* 3 q) r)) t) (* 10 guess))
                 (- left 1) (cons guess digits)))
          (else
           (let ((odd (+ (* 2 k) 1)))
             (loop (* q k) (* (+ (* 2 q) r) odd) (* t odd) (+ k 1)
                   (quotient (+ (* q (+ (* 7 k) 2)) (* r odd)) (* t odd))
                   left digits))))))

(define (harmonic n)
  (do ((i 1 (+ i 1)) (sum 0 (+ sum (/ 1 i)))) ((> i n) sum)))

(let ((digits (pi-digits size)))
  (write (list (apply + digits) (list-tail digits (- size 10))))
  (newline))
(write (string-length (number->string (harmonic (quotient size 2)))))
(newline)
