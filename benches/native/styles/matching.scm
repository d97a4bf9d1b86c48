;; Counts the matches of a pattern in a long string, by the method of Knuth, Morris and Pratt.
(import (scheme base) (scheme write))

(define text
  (let ((text (make-string 1000000)) (seed 1))
    (do ((i 0 (+ i 1))) ((= i 1000000) text)
      (set! seed (modulo (* seed 48271) 2147483647))
      (string-set! text i (string-ref "aabc" (modulo seed 4))))))

;; How much of the pattern is matched after one more character.
(define (advance pattern fallback matched c)
  (cond ((char=? c (string-ref pattern matched)) (+ matched 1))
        ((= matched 0) 0)
        (else (advance pattern fallback (vector-ref fallback matched) c))))

(define (count-matches pattern)
  (let* ((size (string-length pattern)) (fallback (make-vector (+ size 1) 0)) (matched 0) (count 0))
    (do ((i 1 (+ i 1))) ((= i size))
      (vector-set! fallback (+ i 1) (advance pattern fallback (vector-ref fallback i) (string-ref pattern i))))
    (string-for-each (lambda (c)
                       (set! matched (advance pattern fallback matched c))
                       (when (= matched size)
                         (set! count (+ count 1))
                         (set! matched (vector-ref fallback size))))
                     text)
    count))

(do ((rep 0 (+ rep 1)) (total 0 (+ total (count-matches (substring text rep (+ rep 6))))))
    ((= rep 60) (display total) (newline)))
