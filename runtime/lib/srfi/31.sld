;; `rec`.
(define-library (srfi 31)
  (export rec)
  (import (junco primitives))
  (begin
    (define-syntax rec
      (syntax-rules ()
        ((_ (name . formals) first . rest) (rec name (lambda formals first . rest)))
        ((_ name value) (letrec* ((name value)) name))
        ((_ . other)
         (syntax-error "rec: expected (rec name value) or (rec (name parameter ...) body ...)"))))))
