;; Radioactive decay: each new object replaces one chosen at random, so age says nothing about death.
;; Arguments: the half-life, counted in allocations, and the number of objects.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define seed 1)

(define (random-below bound)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed bound))

(define half-life (argument 1 200000))
(define rounds (argument 2 8000000))

;; An object in a pool of n survives a step with probability 1 - 1/n, so its half-life is n ln 2.
(define size (max 1 (exact (round (/ half-life 0.693147)))))
(define pool (make-vector size (vector 0)))

(let turn ((birth 0) (lifetimes 0))
  (if (= birth rounds)
      (begin (display "mean lifetime ") (display (quotient lifetimes rounds)) (newline))
      (let* ((index (random-below size))
             (lifetime (- birth (vector-ref (vector-ref pool index) 0))))
        (vector-set! pool index (vector birth index 0 0 0 0 0))
        (turn (+ birth 1) (+ lifetimes lifetime)))))
