;; Cooperative threads that talk over channels. A waiting thread is a continuation in a queue.
(import (scheme base) (scheme write))

(define-record-type queue
  (make-queue front back)
  queue?
  (front front set-front!)
  (back back set-back!))

(define (empty-queue) (make-queue '() '()))
(define (empty? queue) (and (null? (front queue)) (null? (back queue))))
(define (push! queue item) (set-back! queue (cons item (back queue))))

(define (pop! queue)
  (when (null? (front queue))
    (set-front! queue (reverse (back queue)))
    (set-back! queue '()))
  (let ((item (car (front queue))))
    (set-front! queue (cdr (front queue)))
    item))

(define ready (empty-queue))

(define (run-next)
  (if (empty? ready) (error "every thread is waiting") ((pop! ready))))

(define (spawn thunk)
  (push! ready (lambda () (thunk) (run-next))))

;; A channel holds nothing: a sender and a receiver wait for each other.
(define-record-type channel
  (new-channel senders receivers)
  channel?
  (senders senders)
  (receivers receivers))

(define (make-channel) (new-channel (empty-queue) (empty-queue)))

(define (send channel message)
  (call/cc (lambda (resume)
             (define (deliver receiver)
               (push! ready (lambda () (resume #t)))
               (receiver message))
             (cond ((empty? (receivers channel)) (push! (senders channel) deliver) (run-next))
                   (else (deliver (pop! (receivers channel))))))))

(define (receive channel)
  (call/cc (lambda (resume)
             (cond ((empty? (senders channel)) (push! (receivers channel) resume) (run-next))
                   (else ((pop! (senders channel)) resume))))))

;; A sieve with one thread for each prime.
(define (numbers-from start)
  (let ((out (make-channel)))
    (spawn (lambda () (do ((n start (+ n 1))) (#f) (send out n))))
    out))

(define (without-multiples prime in)
  (let ((out (make-channel)))
    (spawn (lambda ()
             (do () (#f)
               (let ((n (receive in)))
                 (unless (zero? (remainder n prime)) (send out n))))))
    out))

(let loop ((candidates (numbers-from 2)) (primes '()))
  (if (< (length primes) 15)
      (let ((prime (receive candidates)))
        (loop (without-multiples prime candidates) (cons prime primes)))
      (begin (write (reverse primes)) (newline))))
