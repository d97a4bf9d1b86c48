;;; Threads are continuations, and any of them may run next at each read or write of the store.
;;;
;;; An `await`, and a choice until its side has made a step, run as an *attempt*. If an attempt
;;; cannot go on, its writes are undone and it starts again with other decisions. Once every
;;; sequence of decisions has failed, its thread is blocked until the store changes.

;;; Random numbers: Lehmer's generator.

(define modulus 2147483647)
(define random-state 1)

(define (random-below bound)
  (set! random-state (modulo (* random-state 48271) modulus))
  (quotient (* random-state bound) modulus))

(define print-store #f)

(define (start-scheduler! seed store-printer)
  ;; A power keeps neighbouring seeds from giving related sequences.
  (set! random-state (+ 1 (modulo (expt (+ seed 987654321) 5) (- modulus 1))))
  (set! print-store store-printer))

;;; Threads that can run, as thunks that never return.

(define ready (make-vector 8 #f))
(define ready-count 0)
;; Inside an `await`, only the threads from this index on may run: those that it started.
(define first-eligible 0)
;; The attempts that wait for the store to change.
(define blocked '())

(define (make-ready! thread)
  (when (= ready-count (vector-length ready))
    (set! ready (vector-append ready (make-vector ready-count #f))))
  (vector-set! ready ready-count thread)
  (set! ready-count (+ ready-count 1)))

(define (run-thread index)
  (let ((thread (vector-ref ready index)))
    (set! ready-count (- ready-count 1))
    (vector-set! ready index (vector-ref ready ready-count))
    (vector-set! ready ready-count #f)
    (thread)))

(define (run-another)
  (cond (must-step? (run-thread (- ready-count 1)))
        ((> ready-count first-eligible)
         (run-thread (+ first-eligible (decide (- ready-count first-eligible)))))
        (else ((attempt-restart (car blocked)) 'deadlock))))

(define (yield)
  (when (and (> ready-count first-eligible) (not must-step?))
    (let* ((others (- ready-count first-eligible))
           (chosen (decide (+ others 1))))
      (when (< chosen others)
        (call/cc
          (lambda (resume)
            (make-ready! (lambda () (resume #f)))
            (run-thread (+ first-eligible chosen))))))))

;; Runs two thunks as threads, and returns the pair of their values.
(define (fork left right)
  (call/cc
    (lambda (join)
      (let ((results (cons #f #f)) (one-finished? #f))
        (define (finish)
          (when one-finished? (join results))
          (set! one-finished? #t)
          (run-another))
        (define (run-left) (set-car! results (left)) (finish))
        (define (run-right) (set-cdr! results (right)) (finish))
        (cond ((= (decide 2) 0) (make-ready! run-right) (run-left))
              (else (make-ready! run-left) (run-right)))))))

;;; Attempts.

(define-record-type attempt
  (make-attempt restart ready-count writes decided replay)
  attempt?
  (restart attempt-restart)
  (ready-count attempt-ready-count)
  ;; Each location written, with what it held, latest first.
  (writes attempt-writes set-attempt-writes!)
  ;; The decisions made so far, latest first, and those still to be made again, earliest first.
  (decided attempt-decided set-attempt-decided!)
  (replay attempt-replay set-attempt-replay!))

;; The alternatives are tried in a circle, from a random one.
(define-record-type decision
  (make-decision alternatives start tried)
  decision?
  (alternatives decision-alternatives)
  (start decision-start)
  (tried decision-tried set-decision-tried!))

(define current-attempt #f)
;; A choice has taken a side, which has not yet made a step.
(define must-step? #f)
(define await-depth 0)

(define (decide alternatives)
  (cond ((= alternatives 1) 0)
        ((not current-attempt) (random-below alternatives))
        (else
         (let* ((replay (attempt-replay current-attempt))
                (decision (if (pair? replay)
                              (car replay)
                              (make-decision alternatives (random-below alternatives) 0))))
           (when (pair? replay) (set-attempt-replay! current-attempt (cdr replay)))
           (set-attempt-decided! current-attempt (cons decision (attempt-decided current-attempt)))
           (modulo (+ (decision-start decision) (decision-tried decision)) alternatives)))))

;; Returns once for each try. One that begins within another is part of it.
(define (begin-attempt!)
  (yield)
  (when (and (not current-attempt) (eq? (call/cc start-attempt!) 'deadlock))
    (write-string "deadlock\n")
    (print-store)
    (error "deadlock: no thread can move")))

(define (start-attempt! restart)
  (set! current-attempt (make-attempt restart ready-count '() '() '())))

(define (fail-attempt!)
  (let ((attempt current-attempt))
    (for-each (lambda (write) (set-content! (car write) (cdr write))) (attempt-writes attempt))
    (set-attempt-writes! attempt '())
    (set! ready-count (attempt-ready-count attempt))
    (set! first-eligible 0)
    (set! await-depth 0)
    (set! must-step? #f)
    (let next ((decided (attempt-decided attempt)))
      (cond ((null? decided)
             (set! current-attempt #f)
             (set! blocked (cons attempt blocked))
             (run-another))
            ((= (+ (decision-tried (car decided)) 1) (decision-alternatives (car decided)))
             (next (cdr decided)))
            (else
             (set-decision-tried! (car decided) (+ (decision-tried (car decided)) 1))
             (set-attempt-replay! attempt (reverse decided))
             (set-attempt-decided! attempt '())
             ((attempt-restart attempt) 'again))))))

(define (commit-attempt!)
  (let ((wrote? (pair? (attempt-writes current-attempt))))
    (set! current-attempt #f)
    (when wrote? (wake-blocked!))))

(define (wake-blocked!)
  (do ()
      ((null? blocked))
    (let ((restart (attempt-restart (car blocked))))
      (set! blocked (cdr blocked))
      (make-ready! (lambda () (start-attempt! restart) (restart 'again))))))

;;; The forms of the language.

;; Says that a rule is about to fire, which settles the choices that wait for one.
(define (stepped value)
  (when must-step?
    (set! must-step? #f)
    (when (= await-depth 0) (commit-attempt!)))
  value)

(define (require-step!)
  (when must-step? (fail-attempt!)))

;; True for the left side.
(define (choose!)
  (begin-attempt!)
  (set! must-step? #t)
  (= (decide 2) 0))

(define (shared-content location)
  (yield)
  (stepped (content location)))

(define (set-shared-content! location value)
  (yield)
  (stepped #f)
  (if current-attempt
      (set-attempt-writes! current-attempt
                           (cons (cons location (content location)) (attempt-writes current-attempt)))
      (wake-blocked!))
  (set-content! location value))

(define (enter-await!)
  (begin-attempt!)
  (let ((outer first-eligible))
    (set! must-step? #f)
    (set! first-eligible ready-count)
    (set! await-depth (+ await-depth 1))
    outer))

(define (leave-await! outer)
  (set! first-eligible outer)
  (set! await-depth (- await-depth 1))
  (when (= await-depth 0) (commit-attempt!))
  (skip))

(define-syntax await
  (syntax-rules ()
    ((_ test body)
     (let ((outer (enter-await!)))
       (unless test (fail-attempt!))
       body
       (leave-await! outer)))))
