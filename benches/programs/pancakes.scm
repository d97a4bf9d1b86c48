;; Counts prefix reversals over every permutation: tight loops on small vectors.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 10 (string->number (car arguments)))))

(define (swap! v i j)
  (let ((held (vector-ref v i)))
    (vector-set! v i (vector-ref v j))
    (vector-set! v j held)))

(define (count-flips! stack)
  (do ((flips 0 (+ flips 1))) ((= (vector-ref stack 0) 0) flips)
    (do ((i 0 (+ i 1)) (j (vector-ref stack 0) (- j 1))) ((>= i j))
      (swap! stack i j))))

;; Heap's algorithm.
(define (for-each-permutation visit v)
  (let permute ((k (vector-length v)))
    (if (= k 1)
        (visit v)
        (do ((i 0 (+ i 1))) ((= i (- k 1)) (permute (- k 1)))
          (permute (- k 1))
          (swap! v (if (even? k) i 0) (- k 1))))))

(define (survey n)
  (let ((start (make-vector n)) (scratch (make-vector n 0)) (most 0) (total 0))
    (do ((i 0 (+ i 1))) ((= i n)) (vector-set! start i i))
    (for-each-permutation
      (lambda (order)
        (do ((i 0 (+ i 1))) ((= i n)) (vector-set! scratch i (vector-ref order i)))
        (let ((flips (count-flips! scratch)))
          (set! most (max most flips))
          (set! total (+ total flips))))
      start)
    (list most total)))

;; One more pancake is eleven times the work, so rounds make up the time.
(write (do ((round 0 (+ round 1)) (result #f (survey size))) ((= round 3) result)))
(newline)
