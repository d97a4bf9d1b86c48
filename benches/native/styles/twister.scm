;; Draws from the 64-bit Mersenne Twister, whose state is a record around a u64vector.
(import (scheme base) (scheme write) (srfi 4) (srfi 151))

(define-record-type twister (make-twister words next) twister? (words words) (next next set-next!))

(define (low-64 x) (bitwise-and x (- (expt 2 64) 1)))

(define (seeded seed)
  (let ((v (make-u64vector 312 seed)))
    (do ((i 1 (+ i 1))) ((= i 312) (make-twister v 312))
      (let ((x (u64vector-ref v (- i 1))))
        (u64vector-set! v i (low-64 (+ (* 6364136223846793005 (bitwise-xor x (arithmetic-shift x -62))) i)))))))

(define (twist! v)
  (do ((i 0 (+ i 1))) ((= i 312))
    (let ((x (bitwise-ior (bitwise-and (u64vector-ref v i) #xffffffff80000000)
                          (bitwise-and (u64vector-ref v (modulo (+ i 1) 312)) #x7fffffff))))
      (u64vector-set! v i (bitwise-xor (u64vector-ref v (modulo (+ i 156) 312))
                                       (arithmetic-shift x -1)
                                       (if (odd? x) #xb5026f5aa96619e9 0))))))

(define (draw! g)
  (when (= (next g) 312) (twist! (words g)) (set-next! g 0))
  (let* ((x (u64vector-ref (words g) (next g)))
         (x (bitwise-xor x (bitwise-and (arithmetic-shift x -29) #x5555555555555555)))
         (x (bitwise-xor x (bitwise-and (arithmetic-shift x 17) #x71d67fffeda60000)))
         (x (bitwise-xor x (bitwise-and (arithmetic-shift x 37) #xfff7eee000000000))))
    (set-next! g (+ (next g) 1))
    (bitwise-xor x (arithmetic-shift x -43))))

(let ((g (seeded 5489)))
  (do ((i 0 (+ i 1)) (sum 0 (low-64 (+ sum (draw! g)))))
      ((= i 150000000) (display sum) (newline))))
