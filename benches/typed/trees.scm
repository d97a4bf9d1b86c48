;; Persistent search trees, built in one part and folded in another with a closure from a third.

;;; part nodes
(define-type Tree (U Null node))

(define-record-type node (make-node left key right) node?
  ([left : Tree] node-left)
  ([key : Integer] node-key)
  ([right : Tree] node-right))

;;; part operations
(: insert (-> Tree Integer Tree))
(define (insert tree key)
  (cond ((null? tree) (make-node '() key '()))
        ((< key (node-key tree))
         (make-node (insert (node-left tree) key) (node-key tree) (node-right tree)))
        ((> key (node-key tree))
         (make-node (node-left tree) (node-key tree) (insert (node-right tree) key)))
        (else tree)))

(: tree-fold (-> (-> Integer Integer Integer) Integer Tree Integer))
(define (tree-fold combine seed tree)
  (if (null? tree)
      seed
      (tree-fold combine
                 (combine (node-key tree) (tree-fold combine seed (node-left tree)))
                 (node-right tree))))

;;; part main
(: grow (-> Tree Integer Integer Tree))
(define (grow tree count seed)
  (if (= count 0)
      tree
      (let ((next (remainder (+ (* seed 1103515) 12345) 2147483647)))
        (grow (insert tree (remainder next 100000)) (- count 1) next))))

(: mix (-> Integer Integer Integer))
(define (mix key sum) (remainder (+ key (* 3 sum)) 1000003))

(: main (-> Integer Integer))
(define (main rounds)
  (let loop ((round 0) (total 0))
    (if (= round rounds)
        total
        (loop (+ round 1) (tree-fold mix total (grow '() 2000 round))))))

(display (main 1000))
