;; Mutation of old objects: new lists are stored into old records, and old records change places
;; in a large vector. Arguments: the number of records, and the number of rounds.
(import (scheme base) (scheme process-context) (scheme write))

(define (argument position default)
  (let ((words (command-line)))
    (if (< position (length words)) (string->number (list-ref words position)) default)))

(define seed 1)

(define (random-below bound)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed bound))

(define-record-type account (make-account number history) account?
  (number account-number)
  (history account-history set-account-history!))

(define size (argument 1 200000))
(define rounds (argument 2 5000000))
(define accounts (make-vector size #f))

(do ((index 0 (+ index 1))) ((= index size))
  (vector-set! accounts index (make-account index '(0))))

(do ((round 0 (+ round 1))) ((= round rounds))
  (let* ((here (modulo round size))
         (there (random-below size))
         (account (vector-ref accounts there)))
    (set-account-history! account (list round (car (account-history account))))
    (vector-set! accounts there (vector-ref accounts here))
    (vector-set! accounts here account)))

(define total 0)
(vector-for-each
 (lambda (account)
   (set! total (+ total (account-number account) (apply + (account-history account)))))
 accounts)
(display total)
(newline)
