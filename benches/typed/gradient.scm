;; Conjugate gradients on vectors of doubles. The operator is a procedure from another part.

(import (scheme base) (scheme write) (srfi 4) (junco types))

;;; part kernels
(: dot (-> F64Vector F64Vector Float))
(define (dot a b)
  (do ((i 0 (+ i 1)) (sum 0.0 (+ sum (* (f64vector-ref a i) (f64vector-ref b i)))))
      ((= i (f64vector-length a)) sum)))

(: combine! (-> Float F64Vector Float F64Vector Void))
(define (combine! p a q b)
  (do ((i 0 (+ i 1))) ((= i (f64vector-length a)))
    (f64vector-set! a i (+ (* p (f64vector-ref a i)) (* q (f64vector-ref b i))))))

;;; part solver
(: solve (-> (-> F64Vector F64Vector Void) Integer Integer F64Vector))
(define (solve apply! size steps)
  (let ((x (make-f64vector size 0.0))
        (residue (make-f64vector size 1.0))
        (direction (make-f64vector size 1.0))
        (image (make-f64vector size 0.0)))
    (let step ((left steps) (norm (dot residue residue)))
      (if (= left 0)
          x
          (begin
            (apply! direction image)
            (let ((rate (/ norm (dot direction image))))
              (combine! 1.0 x rate direction)
              (combine! 1.0 residue (- rate) image)
              (let ((next (dot residue residue)))
                (combine! (/ next norm) direction 1.0 residue)
                (step (- left 1) next))))))))

;;; part main
(: element (-> F64Vector Integer Float))
(define (element v i) (if (< -1 i (f64vector-length v)) (f64vector-ref v i) 0.0))

(: laplacian! (-> F64Vector F64Vector Void))
(define (laplacian! v image)
  (do ((i 0 (+ i 1))) ((= i (f64vector-length v)))
    (f64vector-set! image i (- (* 2.0 (element v i)) (element v (- i 1)) (element v (+ i 1))))))

(: main (-> Integer Float))
(define (main rounds)
  (do ((round 0 (+ round 1)) (total 0.0 (+ total (element (solve laplacian! 64 24) 10))))
      ((= round rounds) total)))

(display (main 20000))
