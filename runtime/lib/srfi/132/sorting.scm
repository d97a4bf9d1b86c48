;; Merge sort. Lists are sorted as vectors, which allocates less and suits the cache. Each procedure
;; is small enough for the compiler to copy it for a known `less?`.

(define (move! to at from start end)
  (do ((k at (+ k 1)) (i start (+ i 1))) ((>= i end))
    (vector-set! to k (vector-ref from i))))

;; Merges two ranges, neither of them empty, into `to` at `at`.
(define (merge-ranges! less? to at as a-start a-end bs b-start b-end)
  (let loop ((k at) (i a-start) (a (vector-ref as a-start)) (j b-start) (b (vector-ref bs b-start)))
    (if (less? b a)
        (let ((j (+ j 1)))
          (vector-set! to k b)
          (if (< j b-end)
              (loop (+ k 1) i a j (vector-ref bs j))
              (move! to (+ k 1) as i a-end)))
        (let ((i (+ i 1)))
          (vector-set! to k a)
          (if (< i a-end)
              (loop (+ k 1) i (vector-ref as i) j b)
              (move! to (+ k 1) bs j b-end))))))

(define (short? size) (<= size 6))

(define (insertion-sort! less? v start end)
  (do ((i (+ start 1) (+ i 1))) ((>= i end))
    (let ((x (vector-ref v i)))
      (let shift ((j i))
        (if (and (> j start) (less? x (vector-ref v (- j 1))))
            (begin (vector-set! v j (vector-ref v (- j 1))) (shift (- j 1)))
            (vector-set! v j x))))))

;; On entry the two vectors agree on the range. They swap roles at each level.
(define (sort-into! less? to from start end)
  (if (short? (- end start))
      (insertion-sort! less? to start end)
      (let ((middle (arithmetic-shift (+ start end) -1)))
        (sort-into! less? from to start middle)
        (sort-into! less? from to middle end)
        (if (less? (vector-ref from middle) (vector-ref from (- middle 1)))
            (merge-ranges! less? to start from start middle from middle end)
            (move! to start from start end)))))

;; Sorts all of `v`, and returns it.
(define (sort! less? v)
  (sort-into! less? v (if (short? (vector-length v)) v (vector-copy v)) 0 (vector-length v))
  v)

(define (sorted-vector who less? items)
  (check-procedure who less?)
  (%list-length who items)
  (sort! less? (list->vector items)))

(define-alike (list-sort list-stable-sort) (who less? items)
  (vector->list (sorted-vector who less? items)))

;; The comparison may have shortened the list.
(define (refill! items v)
  (do ((rest items (cdr rest)) (i 0 (+ i 1)))
      ((not (and (pair? rest) (< i (vector-length v)))) items)
    (set-car! rest (vector-ref v i))))

(define-alike (list-sort! list-stable-sort!) (who less? items)
  (refill! items (sorted-vector who less? items)))

(define (sort-range! less? v start end)
  (vector-copy! v start (sort! less? (vector-copy v start end))))

(define-syntax define-vector-sorts
  (syntax-rules ()
    ((_ copying in-place)
     (begin
       (define-ranged (copying less? v) (v start end)
         (check-procedure 'copying less?)
         (sort! less? (vector-copy v start end)))
       (define-ranged (in-place less? v) (v start end)
         (check-procedure 'in-place less?)
         (sort-range! less? v start end))))))

(define-vector-sorts vector-sort vector-sort!)
(define-vector-sorts vector-stable-sort vector-stable-sort!)
