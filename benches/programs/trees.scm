;; Builds and walks short-lived binary trees while a large one stays alive.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 20 (string->number (car arguments)))))

(define-record-type tree (make-tree left right) tree? (left tree-left) (right tree-right))

(define (build depth)
  (if (= depth 0)
      (make-tree #f #f)
      (make-tree (build (- depth 1)) (build (- depth 1)))))

(define (count-nodes tree)
  (if (tree-left tree)
      (+ 1 (count-nodes (tree-left tree)) (count-nodes (tree-right tree)))
      1))

(define lasting (build size))

(do ((depth 4 (+ depth 4))) ((> depth size))
  (do ((left (expt 2 (+ (- size depth) 4)) (- left 1))
       (nodes 0 (+ nodes (count-nodes (build depth)))))
      ((= left 0) (write (list depth nodes)) (newline))))

(write (count-nodes lasting))
(newline)
