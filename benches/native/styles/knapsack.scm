;; Solves a 0/1 knapsack problem by dynamic programming, counting down one row.
(import (scheme base) (scheme write))

(define capacity 100000)

(define (best-value count)
  (define best (make-vector (+ capacity 1) 0))
  (define (add! weight value)
    (let loop ((room capacity))
      (unless (< room weight)
        (let ((with (+ value (vector-ref best (- room weight)))))
          (if (> with (vector-ref best room)) (vector-set! best room with)))
        (loop (- room 1)))))
  (do ((i 1 (+ i 1))) ((> i count) (vector-ref best capacity))
    (add! (+ 50 (modulo (* i 7919) 997)) (+ 1 (modulo (* i 104729) 1009)))))

(display (best-value 6000))
(newline)
