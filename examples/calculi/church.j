;; Church numerals: the number n is the function that applies f to x n times.
(define zero (λ (f) (λ (x) x)))
(define (add1 n) (λ (f) (λ (x) (f ((n f) x)))))
(define (add n m) (λ (f) (λ (x) ((n f) ((m f) x)))))
(define (mult n m) (λ (f) (n (m f))))
(define (power n m) (m n))

(define (number n) ((n (λ (k) (+ k 1))) 0))

(define two (add1 (add1 zero)))
(define three (add1 two))

(obj [sum (number (add two three))]
     [product (number (mult two three))]
     [power (number (power two three))])
