;; Products of matrices held as vectors of vectors, which typed and untyped parts both write.

;;; part storage
(define-type Matrix (Vectorof (Vectorof Float)))

(: make-matrix (-> Integer Matrix))
(define (make-matrix size)
  (let ((rows (make-vector size (vector))))
    (do ((i 0 (+ i 1))) ((= i size) rows)
      (vector-set! rows i (make-vector size 0.0)))))

(: entry (-> Matrix Integer Integer Float))
(define (entry m i j) (vector-ref (vector-ref m i) j))

(: set-entry! (-> Matrix Integer Integer Float Void))
(define (set-entry! m i j x) (vector-set! (vector-ref m i) j x))

;;; part algebra
(: tabulate (-> Integer (-> Integer Integer Float) Matrix))
(define (tabulate size value-at)
  (let ((m (make-matrix size)))
    (do ((i 0 (+ i 1))) ((= i size) m)
      (do ((j 0 (+ j 1))) ((= j size))
        (set-entry! m i j (value-at i j))))))

(: product (-> Matrix Matrix Matrix))
(define (product a b)
  (let ((size (vector-length a)))
    (tabulate size
              (lambda (i j)
                (do ((k 0 (+ k 1)) (sum 0.0 (+ sum (* (entry a i k) (entry b k j)))))
                    ((= k size) sum))))))

;;; part main
(: transition (-> Integer Integer Float))
(define (transition i j) (/ (+ 1.0 (inexact (remainder (+ i j) 4))) 100.0))

(: main (-> Integer Float))
(define (main rounds)
  (let ((step (tabulate 40 transition)))
    (do ((round 0 (+ round 1)) (m step (product m step)))
        ((= round rounds) (entry m 3 4)))))

(display (main 2000))
