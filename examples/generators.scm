;; Continuations turn any traversal inside out, into a generator that gives one value a call.
(import (scheme base) (scheme write))

;; `(produce yield)` calls `yield` on each value. After the last, the generator gives end-of-file.
(define (make-generator produce)
  (define return #f)
  (define (resume ignored)
    (produce (lambda (value)
               (call/cc (lambda (rest) (set! resume rest) (return value)))))
    (set! resume (lambda (ignored) (return (eof-object))))
    (resume #f))
  (lambda ()
    (call/cc (lambda (caller) (set! return caller) (resume #f)))))

(define (leaves tree)
  (make-generator
    (lambda (yield)
      (let walk ((tree tree))
        (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
              ((not (null? tree)) (yield tree)))))))

;; Stops at the first difference, without flattening either tree.
(define (same-fringe? a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let loop ()
      (let* ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (eof-object? x) (loop)))))))

(define fibonacci
  (make-generator
    (lambda (yield)
      (do ((a 0 b) (b 1 (+ a b))) (#f) (yield a)))))

(do ((i 0 (+ i 1))) ((= i 10) (newline))
  (display (if (= i 0) "" " "))
  (display (fibonacci)))

(write (list (same-fringe? '(1 (2 (3))) '((1 2) 3)) (same-fringe? '(1 2 3) '(1 (3 2)))))
(newline)
