;; Weight-balanced search trees, with 3 and 2 as the ratios for one rotation and for two. The empty
;; tree is #f, and `compare` gives -1, 0 or 1.

(define-record-type node
  (make-node key entry size left right)
  node?
  (key node-key)
  (entry node-entry)
  (size node-size)
  (left node-left)
  (right node-right))

(define (tree-size tree) (if tree (node-size tree) 0))
(define (weight tree) (+ (tree-size tree) 1))
(define (outweighs? a b) (> (weight a) (* 3 (weight b))))

(define (node left entry right)
  (make-node (car entry) entry (+ (tree-size left) (tree-size right) 1) left right))

;; As `node`, where one side has just gained or lost a little.
(define (balance left entry right)
  (cond ((outweighs? right left)
         (let ((inner (node-left right)) (top (node-entry right)) (outer (node-right right)))
           (if (< (weight inner) (* 2 (weight outer)))
               (node (node left entry inner) top outer)
               (node (node left entry (node-left inner)) (node-entry inner)
                     (node (node-right inner) top outer)))))
        ((outweighs? left right)
         (let ((outer (node-left left)) (top (node-entry left)) (inner (node-right left)))
           (if (< (weight inner) (* 2 (weight outer)))
               (node outer top (node inner entry right))
               (node (node outer top (node-left inner)) (node-entry inner)
                     (node (node-right inner) entry right)))))
        (else (node left entry right))))

(define (tree-find compare tree key)
  (and tree
       (let ((order (compare key (node-key tree))))
         (if (eq? order 0)
             (node-entry tree)
             (tree-find compare (if (< order 0) (node-left tree) (node-right tree)) key)))))

(define (tree-put compare tree entry)
  (if tree
      (let ((order (compare (car entry) (node-key tree)))
            (left (node-left tree))
            (right (node-right tree)))
        (cond ((eq? order 0) (node left entry right))
              ((< order 0) (balance (tree-put compare left entry) (node-entry tree) right))
              (else (balance left (node-entry tree) (tree-put compare right entry)))))
      (node #f entry #f)))

;; The entry with the greatest key, or with the least, of a tree that is not empty.
(define (tree-end greatest? tree)
  (let ((next (if greatest? (node-right tree) (node-left tree))))
    (if next (tree-end greatest? next) (node-entry tree))))

(define (without-least tree)
  (if (node-left tree)
      (balance (without-least (node-left tree)) (node-entry tree) (node-right tree))
      (node-right tree)))

(define (tree-drop compare tree key)
  (and tree
       (let ((order (compare key (node-key tree))) (left (node-left tree))
             (right (node-right tree)))
         (cond ((eq? order 0)
                (if right (balance left (tree-end #f right) (without-least right)) left))
               ((< order 0) (balance (tree-drop compare left key) (node-entry tree) right))
               (else (balance left (node-entry tree) (tree-drop compare right key)))))))

;; As `node`, for sides of any sizes.
(define (tree-join left entry right)
  (cond ((outweighs? right left)
         (balance (tree-join left entry (node-left right)) (node-entry right) (node-right right)))
        ((outweighs? left right)
         (balance (node-left left) (node-entry left) (tree-join (node-right left) entry right)))
        (else (node left entry right))))

;; The tree of the smaller keys, the key's own entry or #f, and the tree of the greater keys.
(define (tree-split compare tree key)
  (let ((order (and tree (compare key (node-key tree)))))
    (cond ((not order) (values #f #f #f))
          ((eq? order 0) (values (node-left tree) (node-entry tree) (node-right tree)))
          ((< order 0)
           (let-values (((below at above) (tree-split compare (node-left tree) key)))
             (values below at (tree-join above (node-entry tree) (node-right tree)))))
          (else
           (let-values (((below at above) (tree-split compare (node-right tree) key)))
             (values (tree-join (node-left tree) (node-entry tree) below) at above))))))

;; The nearest entry on one side of the key, or #f. `side` is -1 for below it, and 1 for above.
(define (tree-neighbour compare tree key side)
  (let loop ((tree tree) (nearest #f))
    (if tree
        (let ((beyond? (eq? side (compare (node-key tree) key))))
          (loop (if (eq? beyond? (> side 0)) (node-left tree) (node-right tree))
                (if beyond? (node-entry tree) nearest)))
        nearest)))

(define (tree-fold combine result tree)
  (if tree
      (tree-fold combine (combine (node-entry tree) (tree-fold combine result (node-left tree)))
                 (node-right tree))
      result))

(define (tree-fold-backward combine result tree)
  (if tree
      (tree-fold-backward
       combine (combine (node-entry tree) (tree-fold-backward combine result (node-right tree)))
       (node-left tree))
      result))

(define (tree-search holds? tree)
  (and tree
       (or (tree-search holds? (node-left tree))
           (if (holds? (node-entry tree))
               (node-entry tree)
               (tree-search holds? (node-right tree))))))
