;; Compresses a text by Lempel, Ziv and Welch's method, with a trie of records, and sums the codes.
(import (scheme base) (scheme write))
(define reps 40)
(define text
  (let ((text (make-string 400000)))
    (do ((i 0 (+ i 1)) (n 7 (modulo (* n 16807) 2147483647))) ((= i 400000) text)
      (string-set! text i (string-ref "aaaabbc d" (modulo n 9))))))
(define-record-type node
  (make-node char code sibling child) node? (char char) (code code) (sibling sibling) (child child set-child!))
(define (find c node) (and node (if (char=? c (char node)) node (find c (sibling node)))))
(define (compress text)
  (let* ((root (make-node #\nul 0 #f #f)) (here root) (codes 0) (sum 0))
    (string-for-each
     (lambda (c)
       (cond ((find c (child here)) => (lambda (next) (set! here next)))
             (else (set! codes (+ codes 1))
                   (set! sum (+ sum (code here)))
                   (set-child! here (make-node c codes (child here) #f))
                   (set! here root))))
     text)
    sum))
(do ((rep 0 (+ rep 1)) (total 0 (+ total (compress text)))) ((= rep reps) (display total) (newline)))
