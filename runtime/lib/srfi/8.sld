;; `receive`.
(define-library (srfi 8)
  (export receive)
  (import (junco primitives))
  (begin
    (define-syntax receive
      (syntax-rules ()
        ((_ formals expression first . rest)
         (call-with-values (lambda () expression) (lambda formals first . rest)))
        ((_ . other) (syntax-error "receive: expected (receive formals expression body ...)"))))))
