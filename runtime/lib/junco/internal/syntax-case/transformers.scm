;; The kinds are numbered as `TransformerKind` is. A plain procedure is of kind 0.
(define-record-type transformer
  (make-transformer %kind %value)
  transformer?
  (%kind transformer-kind)
  (%value transformer-value))

(define explicit-renaming 2)

(define (procedure->transformer who kind procedure)
  (check-procedure who procedure)
  (make-transformer kind procedure))

(define (make-variable-transformer procedure)
  (procedure->transformer 'make-variable-transformer 1 procedure))

(define (er-macro-transformer procedure)
  (procedure->transformer 'er-macro-transformer explicit-renaming procedure))

(define (unhygienic-transformer procedure)
  (check-procedure 'define-macro procedure)
  (make-transformer 3 (lambda (form)
                        (unless (list? form) (no-match form))
                        (apply procedure (cdr form)))))

(define (make-compile-time-value value) (make-transformer 4 value))

(define-syntax define-macro
  (syntax-rules ()
    ((_ (name . formals) first . rest)
     (define-syntax name (unhygienic-transformer (named-procedure name (lambda formals first . rest)))))
    ((_ name procedure)
     (define-syntax name (unhygienic-transformer procedure)))
    ((_ . other)
     (syntax-error "define-macro: expected (define-macro (name parameter ...) body ...)"))))

;; Gives a procedure the name for its messages, without binding that inside it.
(define-syntax named-procedure
  (syntax-rules ()
    ((_ name procedure) ((lambda (name) name) procedure))))

;; Hands the VM what `thunk` raises and does not catch, in the form in which it is best shown.
(define (call-reporting thunk)
  (with-exception-handler
   (lambda (raised)
     (cond ((not (error-object? raised)) (raise raised))
           ((and (eq? (error-object-kind raised) 'syntax) (pair? (error-object-detail raised)))
            (%request 'syntax-violation
                      (and (not (eq? (cdr (error-object-detail raised)) no-match-message))
                           (error-object-message raised))
                      (car (reverse (error-object-irritants raised)))))
           (else (let ((report (describe-raised raised)))
                   (%request 'uncaught raised (car report) (syntax->datum (cdr report)))))))
   thunk))

;; The kind and the value of the transformer that `thunk` gives, or #f if it gives something else.
(define (describe-transformer thunk)
  (let ((x (call-reporting thunk)))
    (cond ((procedure? x) (cons 0 x))
          ((transformer? x) (cons (transformer-kind x) (transformer-value x)))
          (else #f))))

(define (compile-time-value identifier)
  (check-identifier 'lookup identifier)
  (%request 'compile-time-value (identifier-name identifier) (identifier-context identifier)))

(define (call-transformer kind procedure form definition-context use-context)
  (call-reporting
   (lambda ()
     (let ((result (if (= kind explicit-renaming)
                       (procedure form (renamer definition-context) (comparer use-context))
                       (procedure form))))
       (if (procedure? result) (result compile-time-value) result)))))

;; Renaming a symbol twice gives the same object.
(define (renamer context)
  (let ((renamed '()))
    (lambda (name)
      (cond ((identifier? name) name)
            ((not (symbol? name)) (%fail 'rename "a symbol" name))
            ((assq name renamed) => cdr)
            (else (set! renamed (cons (cons name (make-identifier name context)) renamed))
                  (cdar renamed))))))

(define (comparer context)
  (define (as-identifier x) (if (symbol? x) (make-identifier x context) x))
  (lambda (a b)
    (let ((a (as-identifier a)) (b (as-identifier b)))
      (if (and (identifier? a) (identifier? b)) (free-identifier=? a b) (eqv? a b)))))
