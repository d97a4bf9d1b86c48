;; Generators, a round-robin scheduler and early exits, all made of continuations.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 220 (string->number (car arguments)))))

(define (make-generator produce)
  (define return #f)
  (define (resume ignored)
    (produce (lambda (item) (call/cc (lambda (k) (set! resume k) (return item)))))
    (return (eof-object)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (leaves tree)
  (make-generator
    (lambda (yield)
      (let walk ((tree tree))
        (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
              ((not (null? tree)) (yield tree)))))))

(define (same-fringe? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let loop ()
      (let* ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (eof-object? x) (loop)))))))

(define (split-tree from to parts)
  (if (= (- to from) 1)
      from
      (let ((middle (+ from (max 1 (quotient (- to from) parts)))))
        (cons (split-tree from middle parts) (split-tree middle to parts)))))

(define (run-threads thunks)
  (define front '())
  (define back '())
  (define (enqueue! thread) (set! back (cons thread back)))
  (call/cc
    (lambda (finish)
      (define (switch)
        (when (null? front) (set! front (reverse back)) (set! back '()))
        (when (null? front) (finish #t))
        (let ((thread (car front)))
          (set! front (cdr front))
          (thread #f)))
      (define (pause) (call/cc (lambda (k) (enqueue! k) (switch))))
      (for-each (lambda (thunk) (enqueue! (lambda (ignored) (thunk pause) (switch)))) thunks)
      (switch))))

(define (interleaved-checksum steps)
  (let ((checksum 0))
    (run-threads
      (map (lambda (weight)
             (lambda (pause)
               (do ((i 0 (+ i 1))) ((= i steps))
                 (set! checksum (modulo (+ (* checksum 31) (* weight i)) 1000003))
                 (pause))))
           '(2 3 5 7 11 13 17 19)))
    checksum))

(define (first-divisor n candidates)
  (call/cc
    (lambda (return)
      (for-each (lambda (d) (when (zero? (remainder n d)) (return d))) candidates)
      0)))

(define balanced (split-tree 0 20000 2))
(define skewed (split-tree 0 20000 5))

(do ((round 0 (+ round 1))
     (total 0 (+ total
                 (if (same-fringe? balanced skewed) 1 0)
                 (interleaved-checksum (+ 5000 round))
                 (do ((n 0 (+ n 1)) (sum 0 (+ sum (first-divisor n '(2 3 5 7 11 13)))))
                     ((= n 40000) sum)))))
    ((= round size) (write total) (newline)))
