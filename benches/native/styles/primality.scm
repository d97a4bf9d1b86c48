;; Counts the primes just above 10^18 with the Miller-Rabin test.
(import (scheme base) (scheme write))

(define (power base exponent n)
  (cond ((= exponent 0) 1)
        ((even? exponent) (remainder (square (power base (/ exponent 2) n)) n))
        (else (remainder (* base (power base (- exponent 1) n)) n))))

(define (witness? a n)
  (let split ((d (- n 1)) (twos 0))
    (if (even? d)
        (split (quotient d 2) (+ twos 1))
        (let loop ((x (power a d n)) (left twos))
          (cond ((= left 0) #t)
                ((= x (- n 1)) #f)
                ((= x 1) (< left twos))
                (else (loop (remainder (* x x) n) (- left 1))))))))

(define (prime? n)
  (let loop ((bases '(2 3 5 7 11 13 17 19 23)))
    (or (null? bases) (and (not (witness? (car bases) n)) (loop (cdr bases))))))

(do ((n 1000000000000000001 (+ n 2)) (count 0 (if (prime? n) (+ count 1) count)))
    ((> n 1000000000000700000) (display count) (newline)))
