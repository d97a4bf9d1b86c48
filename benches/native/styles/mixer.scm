;; Mixes two tracks of 16-bit sound with a gain, and clips the result.
(import (scheme base) (scheme write) (srfi 4))

(define count 48000)

(define (track stride)
  (let ((samples (make-s16vector count)))
    (do ((i 0 (+ i 1))) ((= i count) samples)
      (s16vector-set! samples i (- (modulo (* i stride) 60001) 30000)))))

(define (clip x) (max -32768 (min 32767 x)))

(define (mix! out a b gain)
  (do ((i 0 (+ i 1))) ((>= i (s16vector-length out)))
    (s16vector-set! out i (clip (+ (s16vector-ref a i) (quotient (* gain (s16vector-ref b i)) 256))))))

(let ((a (track 37)) (b (track 101)) (out (make-s16vector count 0)))
  (do ((rep 0 (+ rep 1))
       (sum 0 (begin (mix! out a b (modulo rep 300)) (+ sum (s16vector-ref out rep)))))
      ((= rep 20000) (display sum) (newline))))
