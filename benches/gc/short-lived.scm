;; Short-lived garbage: lists that are built, transformed and dropped, with almost nothing live.
;; Argument: the number of rounds.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define (count-from start end)
  (if (= start end) '() (cons start (count-from (+ start 1) end))))

(define (sum-of-products round)
  (let ((pairs (map (lambda (n) (cons n (+ n 1))) (count-from round (+ round 50)))))
    (let add ((pairs (reverse pairs)) (sum 0))
      (if (null? pairs) sum (add (cdr pairs) (+ sum (* (caar pairs) (cdar pairs))))))))

(define rounds (argument 1 300000))

(do ((round 0 (+ round 1))
     (total 0 (modulo (+ total (sum-of-products round)) 1000000007)))
    ((= round rounds) (display total) (newline)))
