;; Cyclic garbage: doubly linked rings, each kept for a while and then dropped whole.
;; Arguments: how many rings are live at once, and how many are made.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define-record-type node (make-node value previous next) node?
  (value node-value)
  (previous node-previous set-node-previous!)
  (next node-next set-node-next!))

(define (make-ring size value)
  (let ((first (make-node value #f #f)))
    (let link ((last first) (count 1))
      (if (= count size)
          (begin (set-node-next! last first) (set-node-previous! first last) first)
          (let ((node (make-node (+ value count) last #f)))
            (set-node-next! last node)
            (link node (+ count 1)))))))

(define (ring-sum first)
  (let add ((node (node-previous first)) (sum (node-value first)))
    (if (eq? node first) sum (add (node-previous node) (+ sum (node-value node))))))

(define kept (argument 1 5000))
(define rounds (argument 2 1000000))
(define rings (make-vector kept (make-ring 1 0)))

(let turn ((round 0) (total 0))
  (if (= round rounds)
      (begin (display total) (newline))
      (let* ((index (modulo round kept))
             (sum (ring-sum (vector-ref rings index))))
        (vector-set! rings index (make-ring 20 round))
        (turn (+ round 1) (+ total sum)))))
