;; Checks merge rather than pile up: on a procedure that is guarded again, and on the result of a
;; chain of tail calls.

;; A contract with its parties. For a type, the contract is a number that identifies it.
(define-record-type check-record
  (make-check contract positive negative run)
  check?
  (contract check-contract-of)
  (positive check-positive)
  (negative check-negative)
  (run check-run))

(define (run-checks checks value)
  (if (null? checks) value (run-checks (cdr checks) ((check-run (car checks)) value))))

(define (alike? a b) (same-contract? (check-contract-of a) (check-contract-of b)))

(define (same-check? a b)
  (and (eqv? (check-positive a) (check-positive b))
       (eqv? (check-negative a) (check-negative b))
       (alike? a b)))

(define (same-checks? as bs)
  (if (and (pair? as) (pair? bs))
      (and (same-check? (car as) (car bs)) (same-checks? (cdr as) (cdr bs)))
      (eq? as bs)))

;; Longer lists of checks are not merged, since that takes more than linear time.
(define (mergeable? checks) (< (length checks) 24))

;; The checks `earlier` and then `later`, without those that could never be the first to fail: any
;; repeat of a flat contract, and all but the first and last of a contract on procedures, whose
;; arguments are checked in the opposite order.
(define (merge-checks earlier later)
  (define (has-alike? check checks) (not (all? (lambda (other) (not (alike? check other))) checks)))
  (let merge ((pending (append earlier later)) (kept '()))
    (cond ((null? pending) (reverse kept))
          ((and (has-alike? (car pending) kept)
                (or (flat? (check-contract-of (car pending)))
                    (same-check? (car pending) (car kept))
                    (has-alike? (car pending) (cdr pending))))
           (merge (cdr pending) kept))
          (else (merge (cdr pending) (cons (car pending) kept))))))

;; A call whose result is checked is an ordinary call while few such are on the stack. `depth` counts
;; them. It is only a guide: an escape may leave it too high, and no check depends on it.
(define depth 0)

;; The depth to give back to `%leave-check`, or #f if the call must go through `call-merging`.
(define (%enter-check)
  (let ((outer depth))
    (and (< outer 400) (begin (set! depth (+ outer 1)) outer))))

(define (%leave-check outer) (set! depth outer))

;; The newest call made by `call-merging`: its continuation, the checks that wait there, and how many
;; such calls lie beneath it.
(define-record-type frame
  (make-frame stack checks nesting)
  frame?
  (stack frame-stack)
  (checks frame-checks)
  (nesting frame-nesting))

(define newest-frame #f)

;; Returned to a frame, this has it make another call with other checks. Nothing is changed in place,
;; so a continuation that is entered again finds the checks that it had.
(define-record-type bounce (make-bounce checks thunk) bounce? (checks bounce-checks) (thunk bounce-thunk))

;; Calls that found nothing to merge with, and how many of those show that `depth` is stale.
(define misses 0)
(define patience 1000)

;; Calls the thunk and checks its result. A call in tail position has the same continuation as the
;; newest frame, and then needs no frame of its own.
(define (call-merging checks thunk)
  (%call/ec
    (lambda (stack)
      (let ((outer newest-frame))
        (if (and outer (eq? stack (frame-stack outer)) (mergeable? (frame-checks outer)))
            (let ((waiting (frame-checks outer)))
              (set! misses 0)
              (if (same-checks? checks waiting)
                  (thunk)
                  (make-bounce (merge-checks checks waiting) thunk)))
            (let ((outer-depth (note-miss!)) (nesting (if outer (+ (frame-nesting outer) 1) 0)))
              ;; Frames that nest are true recursion, which ordinary calls serve better.
              (when (> nesting 2) (set! depth 0))
              (let run ((checks checks) (thunk thunk))
                (let ((result (%call/ec
                                (lambda (stack)
                                  (set! newest-frame
                                        (and (<= nesting 2) (make-frame stack checks nesting)))
                                  (thunk)))))
                  (cond ((bounce? result) (run (bounce-checks result) (bounce-thunk result)))
                        (else (set! newest-frame outer)
                              (set! depth outer-depth)
                              (run-checks checks result)))))))))))

;; Doubling the patience keeps the stack of a loop that is misjudged logarithmic.
(define (note-miss!)
  (set! misses (+ misses 1))
  (when (> misses patience)
    (set! patience (* 2 patience))
    (set! misses 0)
    (set! depth 0))
  depth)

;; `call` in tail position, with `result` bound to its value in `checked`, which must do what
;; `checks` do.
(define-syntax checking-result
  (syntax-rules ()
    ((_ checks (result call) checked)
     (let ((outer (%enter-check)))
       (if outer
           (let ((result call)) (%leave-check outer) checked)
           (call-merging checks (lambda () call)))))))
