;; A large live tree that never changes, beside a stream of small trees that die young.
;; Arguments: the size of the live tree in MiB, and the number of small trees.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

;; A balanced tree of `size` pairs.
(define (make-tree size)
  (if (= size 0)
      '()
      (let ((left (quotient (- size 1) 2)))
        (cons (make-tree left) (make-tree (- size 1 left))))))

(define (tree-size tree)
  (if (null? tree) 0 (+ 1 (tree-size (car tree)) (tree-size (cdr tree)))))

(define pairs-per-mib 65536)
(define live (make-tree (* (argument 1 32) pairs-per-mib)))
(define rounds (argument 2 30000))

(do ((round 0 (+ round 1))
     (total 0 (+ total (tree-size (make-tree 1000)))))
    ((= round rounds) (display (list total (tree-size live))) (newline)))
