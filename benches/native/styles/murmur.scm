;; Hashes a buffer with 32-bit MurmurHash3, under many seeds.
(import (scheme base) (scheme write) (srfi 151))

(define (wrap x) (modulo x 4294967296))
(define (rotate x n) (wrap (+ (arithmetic-shift x n) (arithmetic-shift x (- n 32)))))
(define (fold-down x n) (bitwise-xor x (arithmetic-shift x (- n))))

(define (word-at bytes at)
  (do ((i 3 (- i 1))
       (word 0 (+ (* word 256) (bytevector-u8-ref bytes (+ at i)))))
      ((< i 0) word)))

(define (murmur bytes seed)
  (let loop ((at 0) (h seed))
    (if (< at (bytevector-length bytes))
        (let ((k (wrap (* (rotate (wrap (* (word-at bytes at) #xcc9e2d51)) 15) #x1b873593))))
          (loop (+ at 4) (wrap (+ (* (rotate (bitwise-xor h k) 13) 5) #xe6546b64))))
        (let* ((h (fold-down (bitwise-xor h (bytevector-length bytes)) 16))
               (h (fold-down (wrap (* h #x85ebca6b)) 13)))
          (fold-down (wrap (* h #xc2b2ae35)) 16)))))

(define buffer (make-bytevector 65536))
(do ((i 0 (+ i 1))) ((= i 65536)) (bytevector-u8-set! buffer i (modulo (* i i) 251)))

(do ((rep 0 (+ rep 1)) (h 1 (murmur buffer h)))
    ((= rep 10000) (display h) (newline)))
