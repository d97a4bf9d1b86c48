;; Solves the heat equation on a plate by relaxation: floats in a vector of vectors.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 660 (string->number (car arguments)))))

(define width 200)

(define (make-plate)
  (let ((plate (make-vector width)))
    (do ((row 0 (+ row 1))) ((= row width) plate)
      (let ((cells (make-vector width 20.0)))
        (vector-set! cells 0 (+ 20.0 (* 80.0 (/ (inexact row) width))))
        (vector-set! plate row cells)))))

(define (cell plate row column) (vector-ref (vector-ref plate row) column))

;; Gives the largest change.
(define (relax! from to)
  (do ((row 1 (+ row 1))
       (change 0.0
               (do ((column 1 (+ column 1))
                    (change change
                            (let ((mean (* 0.25 (+ (cell from (- row 1) column)
                                                   (cell from (+ row 1) column)
                                                   (cell from row (- column 1))
                                                   (cell from row (+ column 1))))))
                              (vector-set! (vector-ref to row) column mean)
                              (max change (abs (- mean (cell from row column)))))))
                   ((= column (- width 1)) change))))
      ((= row (- width 1)) change)))

(define (millionths x) (exact (round (* x 1e6))))

(let loop ((from (make-plate)) (to (make-plate)) (left size) (change 0.0))
  (if (= left 0)
      (write (map millionths (list change (cell from 150 3) (cell from 100 10))))
      (loop to from (- left 1) (relax! from to))))
(newline)
