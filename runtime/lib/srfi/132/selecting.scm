;; Finding the element of a given rank.

(define (swap! v i j)
  (let ((held (vector-ref v i)))
    (vector-set! v i (vector-ref v j))
    (vector-set! v j held)))

;; Quickselect: puts at `target` what sorting would, with nothing greater before it and nothing less
;; after it. After too many poor pivots it sorts, which bounds the time.
(define (select! less? v target start end)
  (let narrow ((start start) (end end) (rounds (* 2 (integer-length (- end start)))))
    (if (or (<= (- end start) 6) (= rounds 0))
        (sort-range! less? v start end)
        (let ((pivot (vector-ref v (arithmetic-shift (+ start end) -1))))
          (let split ((low start) (i start) (high end))
            (cond ((>= i high)
                   (cond ((< target low) (narrow start low (- rounds 1)))
                         ((>= target high) (narrow high end (- rounds 1)))))
                  ((less? (vector-ref v i) pivot) (swap! v i low) (split (+ low 1) (+ i 1) high))
                  ((less? pivot (vector-ref v i)) (swap! v i (- high 1)) (split low i (- high 1)))
                  (else (split low (+ i 1) high)))))))
  (vector-ref v target))

(define-ranged (vector-select! less? v rank) (v start end)
  (check-procedure 'vector-select! less?)
  (unless (and (fixnum? rank) (< -1 rank (- end start)))
    (%fail 'vector-select! "a rank below the number of elements" rank))
  (select! less? v (+ start rank) start end))

(define-ranged (vector-separate! less? v count) (v start end)
  (check-procedure 'vector-separate! less?)
  (unless (and (fixnum? count) (<= 0 count (- end start)))
    (%fail 'vector-separate! "a count no greater than the number of elements" count))
  (when (< count (- end start)) (select! less? v (+ start count) start end))
  (if #f #f))

;; `element-of-rank` gives a procedure from a rank to its element.
(define-syntax define-median
  (syntax-rules ()
    ((_ (name less? v) element-of-rank)
     (define name
       (case-lambda
         ((less? v if-empty) (name less? v if-empty (lambda (a b) (/ (+ a b) 2))))
         ((less? v if-empty mean)
          (check-procedure 'name less?)
          (check-vector 'name v)
          (check-procedure 'name mean)
          (let ((ranked element-of-rank) (half (quotient (vector-length v) 2)))
            (cond ((= (vector-length v) 0) if-empty)
                  ((odd? (vector-length v)) (ranked half))
                  (else (mean (ranked (- half 1)) (ranked half)))))))))))

(define-median (vector-find-median less? v)
  (let ((copy (vector-copy v)))
    (lambda (rank) (select! less? copy rank 0 (vector-length copy)))))

(define-median (vector-find-median! less? v)
  (let ((sorted (sort! less? v)))
    (lambda (rank) (vector-ref sorted rank))))
