(import (scheme base) (srfi 31) (srfi 38) (srfi 145) (support examples))

(define (written write)
  (let ((x (list 1))) (get-output-string (after (port (open-output-string)) (write (list x x) port)))))

(define (reads-sharing? read) (apply eq? (read (open-input-string "(#1=(a) #1#)"))))

(examples
  (((rec (down n) (if (= n 0) '() (cons n (down (- n 1))))) 2) => (2 1))
  (((rec self (lambda (n) (if (= n 0) 'done (self (- n 1))))) 2) => done)
  ((map written (list write/ss write-with-shared-structure)) => ("(#0=(1) #0#)" "(#0=(1) #0#)"))
  ((map reads-sharing? (list read/ss read-with-shared-structure)) => (#t #t))
  ((assume (memv 1 '(1)) (car '())) => (1)) ((assume (= 1 2) "sums") fails))

(finish)
