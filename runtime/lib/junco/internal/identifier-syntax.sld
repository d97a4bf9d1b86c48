;; The patterns of `%form-rules` are for a whole use: a name, a call or an assignment.
(define-library (junco internal identifier-syntax)
  (export identifier-syntax)
  (import (junco primitives))
  (begin
    (define-syntax identifier-syntax
      (syntax-rules (set!)
        ((_ template)
         (%form-rules () ((name . operands) (template . operands)) (name template)))
        ((_ (name template) ((set! target value) assignment))
         (%form-rules (set!)
           ((set! target value) assignment)
           ((name . operands) (template . operands))
           (name template)))
        ((_ . other)
         (syntax-error "identifier-syntax: expected a template, or a rule for each of a name and set!"))))))
