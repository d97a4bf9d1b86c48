;; Defining procedures with optional arguments.
(define-library (srfi 227 definition)
  (export define-optionals define-optionals*)
  (import (scheme base) (srfi 227))
  (begin
    (define-syntax define-optionals
      (syntax-rules ()
        ((_ (name . parameters) . body) (define name (opt-lambda parameters . body)))))

    (define-syntax define-optionals*
      (syntax-rules ()
        ((_ (name . parameters) . body) (define name (opt*-lambda parameters . body)))))))
