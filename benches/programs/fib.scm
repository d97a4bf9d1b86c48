;; Doubly recursive calls on small integers.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 42 (string->number (car arguments)))))

(define (fib n)
  (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(write (fib size))
(newline)
