;; Large objects: vectors and bytevectors of 16 KiB to 1 MiB replace one another in a small pool.
;; Arguments: the size of the pool, and the number of objects.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define seed 1)

(define (random-below bound)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed bound))

(define (make-large round)
  (let ((bytes (+ 16384 (random-below 1032192))))
    (if (even? round)
        (make-vector (quotient bytes 8) (list round))
        (make-bytevector bytes (modulo round 256)))))

(define (last-element object)
  (if (vector? object)
      (car (vector-ref object (- (vector-length object) 1)))
      (bytevector-u8-ref object (- (bytevector-length object) 1))))

(define kept (argument 1 32))
(define rounds (argument 2 4000))
(define pool (make-vector kept (make-large 0)))

(let turn ((round 0) (total 0))
  (if (= round rounds)
      (begin (display total) (newline))
      (let* ((index (random-below kept))
             (element (last-element (vector-ref pool index))))
        (vector-set! pool index (make-large round))
        (turn (+ round 1) (+ total element)))))
