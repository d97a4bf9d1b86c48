;; A bank's ledger in a persistent balanced tree, with transactions that roll back on errors.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 850000 (string->number (car arguments)))))

(define seed 1)
(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

(define-record-type node
  (make-node key value left right height)
  node?
  (key node-key)
  (value node-value)
  (left node-left)
  (right node-right)
  (height node-height))

(define (height tree) (if tree (node-height tree) 0))

(define (join model left right)
  (make-node (node-key model) (node-value model) left right
             (+ 1 (max (height left) (height right)))))

(define (balance model left right)
  (let ((lean (- (height left) (height right))))
    (cond ((> lean 1)
           (let ((outer (node-left left)) (inner (node-right left)))
             (if (>= (height outer) (height inner))
                 (join left outer (join model inner right))
                 (join inner
                       (join left outer (node-left inner))
                       (join model (node-right inner) right)))))
          ((< lean -1)
           (let ((outer (node-right right)) (inner (node-left right)))
             (if (>= (height outer) (height inner))
                 (join right (join model left inner) outer)
                 (join inner
                       (join model left (node-left inner))
                       (join right (node-right inner) outer)))))
          (else (join model left right)))))

(define (lookup tree key missing)
  (cond ((not tree) (missing))
        ((< key (node-key tree)) (lookup (node-left tree) key missing))
        ((> key (node-key tree)) (lookup (node-right tree) key missing))
        (else (node-value tree))))

(define (insert tree key value)
  (cond ((not tree) (make-node key value #f #f 1))
        ((< key (node-key tree))
         (balance tree (insert (node-left tree) key value) (node-right tree)))
        ((> key (node-key tree))
         (balance tree (node-left tree) (insert (node-right tree) key value)))
        (else (make-node key value (node-left tree) (node-right tree) (node-height tree)))))

(define (without-least tree)
  (if (node-left tree)
      (let-values (((least rest) (without-least (node-left tree))))
        (values least (balance tree rest (node-right tree))))
      (values tree (node-right tree))))

(define (delete tree key)
  (cond ((not tree) #f)
        ((< key (node-key tree)) (balance tree (delete (node-left tree) key) (node-right tree)))
        ((> key (node-key tree)) (balance tree (node-left tree) (delete (node-right tree) key)))
        ((not (node-right tree)) (node-left tree))
        (else (let-values (((least rest) (without-least (node-right tree))))
                (balance least (node-left tree) rest)))))

(define (fold-values f total tree)
  (if tree
      (fold-values f (f (node-value tree) (fold-values f total (node-left tree))) (node-right tree))
      total))

(define fee (make-parameter 0))

(define (funds accounts number)
  (lookup accounts number (lambda () (raise (list 'no-account number)))))

(define (adjust accounts number amount)
  (let ((remaining (+ (funds accounts number) amount)))
    (when (negative? remaining) (error "overdrawn" number remaining))
    (insert accounts number remaining)))

(define (transfer accounts from to amount)
  (adjust (adjust accounts to amount) from (- (+ amount (fee)))))

(define (random-transaction accounts)
  (let* ((from (random-below 40000)) (to (random-below 40000)) (amount (random-below 400)))
    (case (random-below 16)
      ((0) (delete (transfer accounts from to (funds accounts from)) from))
      ((1 2 3 4) (insert accounts from (lookup accounts from (lambda () 500))))
      ((5 6) (parameterize ((fee 2)) (transfer accounts from to amount)))
      (else (transfer accounts from to amount)))))

(define unknown 0)
(define refused 0)

(define (attempt accounts)
  (guard (problem ((error-object? problem) (set! refused (+ refused 1)) accounts)
                  ((pair? problem) (set! unknown (+ unknown 1)) accounts))
    (random-transaction accounts)))

(define opening
  (do ((number 0 (+ number 1)) (accounts #f (insert accounts number 500)))
      ((= number 39000) accounts)))

(do ((i 0 (+ i 1)) (accounts opening (attempt accounts)))
    ((= i size)
     (write (list (fold-values + 0 accounts) (height accounts) unknown refused))
     (newline)))
