;; Takeuchi's function: nested calls of three arguments, with a tail call.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 11 (string->number (car arguments)))))

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))

(write (tak (* 3 size) (* 2 size) size))
(newline)
