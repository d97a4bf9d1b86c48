(define (with-exception-handler handler thunk)
  (check-procedure 'with-exception-handler handler)
  (check-procedure 'with-exception-handler thunk)
  (let ((outer handlers))
    (set! handlers (cons handler outer))
    (let ((result (thunk)))
      (set! handlers outer)
      result)))

;; For a program whose forms all run under one handler. #f leaves none.
(define (set-outermost-handler! handler)
  (set! handlers (if handler (list handler) '())))

;; Ends the run. Whatever the embedding runs next starts with the parameters' outermost values.
(define (report-uncaught raised)
  (let ((report (describe-raised raised)))
    (%request 'uncaught raised (car report) (cdr report))))

(define (raise-continuable raised)
  (let ((installed handlers))
    (when (null? installed) (report-uncaught raised))
    (set! handlers (cdr installed))
    (let ((result ((car installed) raised)))
      (set! handlers installed)
      result)))

(define (raise raised)
  (let offer ((condition raised) (installed handlers))
    (when (null? installed) (report-uncaught condition))
    (set! handlers (cdr installed))
    ((car installed) condition)
    (offer (make-error-object 'non-continuable "a handler returned from the raise of" (list raised)
                              #f)
           (cdr installed))))

(define (error message . irritants)
  (raise (make-error-object 'error message irritants #f)))

;; The machine calls this in place of a primitive that has failed.
(define (%raise-failure kind message irritants)
  (when (eq? kind 'closed-output) (%request 'exit 141))
  (raise (if (eq? kind 'contract)
             (make-error-object kind message '() irritants)
             (make-error-object (if (eq? kind 'error) 'assertion kind) message irritants #f))))

;; `select` returns a thunk for the clause that accepts what was raised, or #f. It runs in the
;; dynamic state of the `guard` but on top of the raise's stack, so that raising again captures
;; nothing. The next handler is a tail call, as whoever calls a handler resets `handlers` afterwards.
(define (call-with-guard select body)
  ((%call/ec
     (lambda (stack)
       (let ((wind current-wind) (outer handlers))
         (define (handler raised)
           (let ((raise-wind current-wind))
             (restore-state! wind outer)
             (let ((action (select raised)))
               (when action (%continue stack action))
               (restore-state! raise-wind outer)
               (when (null? outer) (report-uncaught raised))
               (set! handlers (cdr outer))
               ((car outer) raised))))
         (set! handlers (cons handler outer))
         (let ((result (body)))
           (set! handlers outer)
           (lambda () result)))))))

(define-syntax guard
  (syntax-rules ()
    ((_ (name . clauses) first . rest)
     (call-with-guard (lambda (name) (guard-clauses . clauses)) (lambda () first . rest)))
    ((_ . other)
     (syntax-error "guard: expected (guard (name clause ...) body ...)"))))

(define-syntax guard-clauses
  (syntax-rules (else =>)
    ((_)
     #f)
    ((_ (else first . rest))
     (lambda () first . rest))
    ((_ (else . body) . clauses)
     (syntax-error "guard: else must be the last clause, and needs an expression"))
    ((_ (test => receiver) . clauses)
     (let ((value test)) (if value (lambda () (receiver value)) (guard-clauses . clauses))))
    ((_ (test) . clauses)
     (let ((value test)) (if value (lambda () value) (guard-clauses . clauses))))
    ((_ (test . body) . clauses)
     (if test (lambda () . body) (guard-clauses . clauses)))
    ((_ clause . clauses)
     (syntax-error "guard: expected a clause of the form (test expression ...), but found"
                   clause))))
