;; Relaxes a plate of doubles, kept as a vector of rows, with loops that are closures.
(import (scheme base) (scheme write) (srfi 4))

(define size 300)

(define (for from to body)
  (when (< from to) (body from) (for (+ from 1) to body)))

(define (make-plate)
  (let ((rows (make-vector size)))
    (for 0 size (lambda (y) (vector-set! rows y (make-f64vector size (if (= y 0) 100.0 0.0)))))
    rows))

(define (relax! from to)
  (for 1 (- size 1)
       (lambda (y)
         (let ((above (vector-ref from (- y 1))) (row (vector-ref from y))
               (below (vector-ref from (+ y 1))) (out (vector-ref to y)))
           (for 1 (- size 1)
                (lambda (x)
                  (f64vector-set! out x (* 0.25 (+ (f64vector-ref above x) (f64vector-ref below x)
                                                   (f64vector-ref row (- x 1)) (f64vector-ref row (+ x 1)))))))))))

(let ((a (make-plate)) (b (make-plate)))
  (for 0 6000 (lambda (rep) (relax! a b) (relax! b a)))
  (display (exact (floor (* 1e6 (f64vector-ref (vector-ref a 40) 150)))))
  (newline))
