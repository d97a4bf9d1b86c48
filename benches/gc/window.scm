;; A cache of the latest messages, in which each new one replaces the oldest. All of them outlive the
;; nursery. Arguments: the number of messages kept, at 256 bytes each, and the number made.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define window (argument 1 100000))
(define cache (make-vector window #f))

(define (message n) (list n (make-vector 20 n) (make-bytevector 24 (modulo n 256))))

(do ((n 0 (+ n 1)) (end (argument 2 3000000))) ((= n end))
  (vector-set! cache (modulo n window) (message n)))

(write (car (vector-ref cache 0)))
(newline)
