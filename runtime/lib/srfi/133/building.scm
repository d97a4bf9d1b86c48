;; Making and rearranging vectors.

;; Fills `count` slots, from `first` in steps of `step`, and returns the vector.
(define (unfold! who f v first step count seeds)
  (check-procedure who f)
  (let ((end (+ first (* step count))))
    (cond ((null? seeds)
           (do ((i first (+ i step))) ((= i end) v) (vector-set! v i (f i))))
          ((null? (cdr seeds))
           (let loop ((i first) (seed (car seeds)))
             (if (= i end)
                 v
                 (let-values (((element seed) (f i seed)))
                   (vector-set! v i element)
                   (loop (+ i step) seed)))))
          (else
           (let loop ((i first) (seeds seeds))
             (if (= i end)
                 v
                 (let-values (((element . seeds) (%apply f (cons i seeds))))
                   (vector-set! v i element)
                   (loop (+ i step) seeds))))))))

(define (vector-unfold f count . seeds)
  (check-count 'vector-unfold count)
  (unfold! 'vector-unfold f (make-vector count) 0 1 count seeds))

(define (vector-unfold-right f count . seeds)
  (check-count 'vector-unfold-right count)
  (unfold! 'vector-unfold-right f (make-vector count) (- count 1) -1 count seeds))

(define (vector-unfold! f v start end . seeds)
  (check-range 'vector-unfold! v start end)
  (unfold! 'vector-unfold! f v start 1 (- end start) seeds)
  (if #f #f))

(define (vector-unfold-right! f v start end . seeds)
  (check-range 'vector-unfold-right! v start end)
  (unfold! 'vector-unfold-right! f v (- end 1) -1 (- end start) seeds)
  (if #f #f))

(define (swap! v i j)
  (let ((held (vector-ref v i)))
    (vector-set! v i (vector-ref v j))
    (vector-set! v j held)))

(define (vector-swap! v i j)
  (define (index? i) (and (fixnum? i) (< -1 i (vector-length v))))
  (check-vector 'vector-swap! v)
  (check 'vector-swap! index? "an index within the vector" i)
  (check 'vector-swap! index? "an index within the vector" j)
  (swap! v i j))

(define (reverse-range! v start end)
  (do ((i start (+ i 1)) (j (- end 1) (- j 1))) ((>= i j)) (swap! v i j)))

(define (reversed! v)
  (reverse-range! v 0 (vector-length v))
  v)

(define-ranged (vector-reverse! v) (v start end) (reverse-range! v start end))

(define-ranged (vector-reverse-copy v) (v start end) (reversed! (vector-copy v start end)))

(define-ranged (vector-reverse-copy! to at from) (from start end)
  (check-room 'vector-reverse-copy! to at (- end start))
  (vector-copy! to at from start end)
  (reverse-range! to at (+ at (- end start))))

(define-ranged (reverse-vector->list v) (v start end)
  (do ((i start (+ i 1)) (result '() (cons (vector-ref v i) result)))
      ((>= i end) result)))

(define (reverse-list->vector items)
  (%list-length 'reverse-list->vector items)
  (reversed! (list->vector items)))

(define (vector-concatenate vectors)
  (shortest-length 'vector-concatenate vectors)
  (%apply vector-append vectors))

(define (vector-append-subvectors . arguments)
  (let loop ((rest arguments) (parts '()))
    (cond ((null? rest) (%apply vector-append (reverse-results parts)))
          ((and (pair? (cdr rest)) (pair? (cddr rest)))
           (let ((v (car rest)) (start (cadr rest)) (end (car (cddr rest))))
             (check-range 'vector-append-subvectors v start end)
             (loop (cdr (cddr rest)) (cons (vector-copy v start end) parts))))
          (else (%fail 'vector-append-subvectors "a vector, a start and an end" rest)))))

(define (vector-cumulate f initial v)
  (check-procedure 'vector-cumulate f)
  (check-vector 'vector-cumulate v)
  (let ((result (make-vector (vector-length v))))
    (let loop ((i 0) (total initial))
      (if (< i (vector-length v))
          (let ((total (f total (vector-ref v i))))
            (vector-set! result i total)
            (loop (+ i 1) total))
          result))))

;; The rejected elements fill the result from its end, and are then turned around.
(define (vector-partition holds? v)
  (check-procedure 'vector-partition holds?)
  (check-vector 'vector-partition v)
  (let* ((size (vector-length v)) (result (make-vector size)))
    (let loop ((i 0) (low 0) (high size))
      (if (< i size)
          (let ((x (vector-ref v i)))
            (cond ((holds? x) (vector-set! result low x) (loop (+ i 1) (+ low 1) high))
                  (else (vector-set! result (- high 1) x) (loop (+ i 1) low (- high 1)))))
          (begin (reverse-range! result low size) (values result low))))))
