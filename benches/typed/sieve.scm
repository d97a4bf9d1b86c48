;; Primes from a sieve over streams. Every element is a closure that crosses between the parts.

;;; part streams
(define-record-type stream (make-stream first rest) stream?
  ([first : Integer] stream-first)
  ([rest : (-> stream)] stream-rest))

(: stream-next (-> stream stream))
(define (stream-next s) ((stream-rest s)))

(: stream-ref (-> stream Integer Integer))
(define (stream-ref s index)
  (if (= index 0) (stream-first s) (stream-ref (stream-next s) (- index 1))))

;;; part sieve
(: count-from (-> Integer stream))
(define (count-from n) (make-stream n (lambda () (count-from (+ n 1)))))

(: sift (-> Integer stream stream))
(define (sift prime s)
  (let ((head (stream-first s)))
    (if (= 0 (remainder head prime))
        (sift prime (stream-next s))
        (make-stream head (lambda () (sift prime (stream-next s)))))))

(: sieve (-> stream stream))
(define (sieve s)
  (let ((prime (stream-first s)))
    (make-stream prime (lambda () (sieve (sift prime (stream-next s)))))))

;;; part main
(: main (-> Integer Integer))
(define (main rounds)
  (let loop ((round 0) (total 0))
    (if (= round rounds)
        total
        (loop (+ round 1) (+ total (stream-ref (sieve (count-from 2)) (+ 1000 round)))))))

(display (main 40))
