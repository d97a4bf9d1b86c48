;; The expander carries out these forms, since they make up names.
(define-library (rnrs records syntactic)
  (export define-record-type fields mutable immutable parent protocol sealed opaque nongenerative
          parent-rtd record-type-descriptor record-constructor-descriptor)
  (import (junco primitives))
  (begin
    (define-syntax define-clause-keywords
      (syntax-rules ()
        ((_ name ...)
         (begin (define-syntax name
                  (syntax-rules ()
                    ((_ . operands) (syntax-error "only define-record-type may use" name))))
                ...))))

    (define-clause-keywords
      fields mutable immutable parent protocol sealed opaque nongenerative parent-rtd)))
