;; Optional arguments. Each form expands into a `case-lambda`, so a call makes no list.
(define-library (srfi 227)
  (export opt-lambda opt*-lambda let-optionals let-optionals*)
  (import (scheme base) (scheme case-lambda))
  (begin
    (define-syntax opt-lambda
      (syntax-rules ()
        ((_ parameters first . rest) (gather #f procedure parameters () () () (first . rest)))))

    (define-syntax opt*-lambda
      (syntax-rules ()
        ((_ parameters first . rest) (gather #t procedure parameters () () () (first . rest)))))

    ;; `names` are the parameters so far. `passed` are what the shorter clauses call them: the same
    ;; if the defaults are to see them, and otherwise new names.
    (define-syntax gather
      (syntax-rules ()
        ((_ visible? self ((name default) . more) names (passed ...) (clause ...) body)
         (add-parameter visible? self name more names (passed ...)
                        (clause ... ((passed ...) (self passed ... default))) body))
        ((_ visible? self (name . more) names passed () body)
         (add-parameter visible? self name more names passed () body))
        ((_ visible? self (name . more) names passed clauses body)
         (syntax-error "opt-lambda: expected (name default) after an optional parameter, but found"
                       name))
        ((_ visible? self rest (name ...) passed (clause ...) body)
         (letrec ((self (case-lambda clause ... ((name ... . rest) . body)))) self))))

    (define-syntax add-parameter
      (syntax-rules ()
        ((_ #t self name more (names ...) (passed ...) clauses body)
         (gather #t self more (names ... name) (passed ... name) clauses body))
        ((_ #f self name more (names ...) (passed ...) clauses body)
         (gather #f self more (names ... name) (passed ... hidden) clauses body))))

    (define-syntax let-optionals
      (syntax-rules ()
        ((_ arguments parameters . body) (apply (opt-lambda parameters . body) arguments))))

    (define-syntax let-optionals*
      (syntax-rules ()
        ((_ arguments parameters . body) (apply (opt*-lambda parameters . body) arguments))))))
