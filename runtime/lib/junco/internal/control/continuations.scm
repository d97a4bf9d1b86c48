(define (call-on f arguments)
  (check-procedure 'apply f)
  (%apply f arguments))

(define apply
  (case-lambda
    ((f arguments) (call-on f arguments))
    ((f a arguments) (call-on f (cons a arguments)))
    ((f a b arguments) (call-on f (cons a (cons b arguments))))
    ((f a b c . more)
     (call-on f (cons a (cons b (let spread ((first c) (more more))
                                  (if (null? more)
                                      first
                                      (cons first (spread (car more) (cdr more)))))))))))

;; The dynamic state is two variables, which each continuation saves: the innermost `dynamic-wind`
;; and the list of exception handlers.
(define-record-type wind
  (make-wind before after outer depth handlers)
  wind?
  (before wind-before)
  (after wind-after)
  (outer wind-outer)
  (depth wind-depth)
  (handlers wind-handlers))

(define (make-root-wind) (make-wind #f #f #f 0 '()))

(define (root-of wind)
  (if (wind-outer wind) (root-of (wind-outer wind)) wind))

(define current-wind (make-root-wind))
(define handlers '())

;; True while a before or after thunk runs. A stack overflow there would leave the two out of step,
;; so the machine lends its reserve instead, and puts the error's message here to be raised later.
(define winding #f)

(define-syntax while-winding
  (syntax-rules ()
    ((_ step ...)
     (begin (set! winding #t)
            step ...
            (let ((overflow winding))
              (set! winding #f)
              (when (string? overflow) (%raise-failure 'stack overflow '())))))))

;; Several values travel as one object, so a variable can hold whatever a thunk returns.
(define (dynamic-wind before thunk after)
  (check-procedure 'dynamic-wind before)
  (check-procedure 'dynamic-wind thunk)
  (check-procedure 'dynamic-wind after)
  (let* ((outer current-wind)
         (wind (make-wind before after outer (+ (wind-depth outer) 1) handlers)))
    (while-winding (before) (set! current-wind wind))
    (let ((result (thunk)))
      (while-winding (set! current-wind outer) (after))
      result)))

;; Leaves and enters winds until `target` is the innermost. The caller then sets `handlers`, and
;; leaves for another stack, so an overflow that was put off need not be raised.
(define (rewind target)
  (define (run-outside wind thunk)
    (let ((outer (wind-outer wind)) (its-handlers (wind-handlers wind)))
      (set! winding #t)
      (set! current-wind outer)
      (set! handlers its-handlers)
      (thunk)))
  (let leave ((from current-wind) (to target) (entries '()))
    (cond ((eq? from to)
           (do ((entries entries (cdr entries)))
               ((null? entries) (set! current-wind target) (set! winding #f))
             (run-outside (car entries) (wind-before (car entries)))))
          ((> (wind-depth from) (wind-depth to))
           (run-outside from (wind-after from))
           (leave (wind-outer from) to entries))
          ((wind-outer to) (leave from (wind-outer to) (cons to entries)))
          (else (error "a continuation cannot cross a call from Rust or C, or leave its worker")))))

;; For the VM, once a run has ended early: leaves the run's winds. After an interrupt it only
;; restores parameters, since an after thunk could run for ever.
(define (unwind interrupted?)
  (let ((wind current-wind))
    (when (wind-outer wind)
      (set! current-wind (wind-outer wind))
      (set! handlers '())
      (when (or (not interrupted?) (%procedure-named? (wind-after wind) '%restore-parameters))
        ((wind-after wind)))
      (unwind interrupted?))))

;; For the VM: a call from a Rust function that Scheme has called has a dynamic state of its own.
(define (call-apart procedure arguments)
  (set! current-wind (make-root-wind))
  (set! handlers '())
  (%apply procedure arguments))

(define-syntax restore-state!
  (syntax-rules ()
    ((_ wind saved-handlers)
     (begin (unless (eq? wind current-wind) (rewind wind))
            (set! handlers saved-handlers)))))

(define (call-with-current-continuation receiver)
  (%call/cc
    (lambda (stack)
      (let ((wind current-wind) (saved-handlers handlers))
        (define continuation
          (case-lambda
            ((result)
             (restore-state! wind saved-handlers)
             (%continue stack result))
            (results
             (restore-state! wind saved-handlers)
             (%continue stack (%apply values results)))))
        (check-procedure 'call/cc receiver)
        (receiver continuation)))))

(define (exit-code status)
  (cond ((exact-integer? status) (modulo status 256))
        (status 0)
        (else 1)))

(define emergency-exit
  (case-lambda
    (() (emergency-exit 0))
    ((status) (%request 'exit (exit-code status)))))

(define exit
  (case-lambda
    (() (exit 0))
    ((status) (rewind (root-of current-wind)) (emergency-exit status))))
