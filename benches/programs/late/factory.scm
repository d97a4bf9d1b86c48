;; Simulates a workshop by events, with objects that dispatch on messages, and float statistics.
(import (scheme base) (scheme case-lambda) (scheme inexact) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 560000 (string->number (car arguments)))))

(define seed 1)
(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

(define (exponential mean) (* (- mean) (log (/ (+ (random-below 1000000) 1.0) 1000001.0))))

;; The agenda is a pairing heap: an event, and a list of the heaps of later ones.
(define-record-type event (make-event time action) event? (time event-time) (action event-action))

(define (meld a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (event-time (car b)) (event-time (car a))) (cons (car b) (cons a (cdr b))))
        (else (cons (car a) (cons b (cdr a))))))

(define (meld-all heaps)
  (cond ((null? heaps) '())
        ((null? (cdr heaps)) (car heaps))
        (else (meld (meld (car heaps) (cadr heaps)) (meld-all (cddr heaps))))))

(define now 0.0)
(define agenda '())

(define (after! delay action)
  (set! agenda (meld agenda (list (make-event (+ now delay) action)))))

(define (run-agenda!)
  (unless (null? agenda)
    (let ((event (car agenda)))
      (set! agenda (meld-all (cdr agenda)))
      (set! now (event-time event))
      ((event-action event))
      (run-agenda!))))

(define (send object message . arguments) (apply (object message) arguments))

(define-syntax object
  (syntax-rules ()
    ((_ ((message . parameters) . body) ...)
     (lambda (received)
       (case received
         ((message) (lambda parameters . body))
         ...
         (else (error "message not understood" received)))))))

(define (make-queue)
  (let ((head '()) (last '()))
    (object ((empty?) (null? head))
            ((add! item)
             (let ((pair (list item)))
               (if (null? head) (set! head pair) (set-cdr! last pair))
               (set! last pair)))
            ((remove!) (let ((item (car head))) (set! head (cdr head)) item)))))

;; Welford's running mean and variance.
(define (make-tally)
  (let ((count 0) (mean 0.0) (spread 0.0))
    (case-lambda
      (() (list count mean (sqrt (/ spread (max count 1)))))
      ((sample)
       (let ((difference (- sample mean)))
         (set! count (+ count 1))
         (set! mean (+ mean (/ difference count)))
         (set! spread (+ spread (* difference (- sample mean)))))))))

(define (make-station machines mean-time)
  (let ((waiting (make-queue)) (idle machines) (waits (make-tally)))
    (define (start! arrived done)
      (set! idle (- idle 1))
      (waits (- now arrived))
      (after! (exponential mean-time)
              (lambda ()
                (set! idle (+ idle 1))
                (unless (send waiting 'empty?) (apply start! (send waiting 'remove!)))
                (done))))
    (object ((process! done)
             (if (> idle 0) (start! now done) (send waiting 'add! (list now done))))
            ((report) (waits)))))

(define stations
  (list (cons 'cut (make-station 9 7.0))
        (cons 'drill (make-station 14 12.0))
        (cons 'weld (make-station 16 18.0))
        (cons 'paint (make-station 8 9.0))
        (cons 'inspect (make-station 5 3.5))))

(define routes
  '#((cut drill weld paint inspect) (cut weld inspect) (cut drill drill paint inspect)))

(define lead-times (make-tally))

(define (start-job! route)
  (let ((started now))
    (let visit ((stops route))
      (cond ((pair? stops)
             (send (cdr (assq (car stops) stations)) 'process! (lambda () (visit (cdr stops)))))
            ((= (random-below 12) 0) (visit '(weld inspect)))
            (else (lead-times (- now started)))))))

(let arrive ((left size))
  (when (> left 0)
    (start-job! (vector-ref routes (random-below (vector-length routes))))
    (after! (exponential 1.0) (lambda () (arrive (- left 1))))))

(run-agenda!)

(for-each (lambda (figures)
            (write (map (lambda (figure) (exact (round (* 100 figure)))) figures))
            (newline))
          (cons (lead-times) (map (lambda (entry) (send (cdr entry) 'report)) stations)))
