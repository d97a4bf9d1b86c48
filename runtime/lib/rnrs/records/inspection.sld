(define-library (rnrs records inspection)
  (export record? record-rtd record-type-name record-type-parent record-type-uid
          record-type-generative? record-type-sealed? record-type-opaque? record-type-field-names
          record-field-mutable?)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise) (junco internal rnrs records))
  (begin
    (define (record? x)
      (let ((type (%record-type-of x)))
        (and type (not (%opaque-record-type? type)))))

    (define (record-rtd record)
      (check 'record-rtd record? "a record whose type is not opaque" record)
      (type->rtd (%record-type-of record)))

    (define-specialisers (record-type-descriptor? "a record-type descriptor")
      define-on-rtd define-rtd-fold define-rtd-chain)

    (define-on-rtd (record-type-name rtd) (rtd-name rtd))
    (define-on-rtd (record-type-parent rtd) (rtd-parent rtd))
    (define-on-rtd (record-type-uid rtd) (rtd-uid rtd))
    (define-on-rtd (record-type-generative? rtd) (not (rtd-uid rtd)))
    (define-on-rtd (record-type-sealed? rtd) (rtd-sealed? rtd))
    (define-on-rtd (record-type-opaque? rtd) (%opaque-record-type? (rtd-type rtd)))
    (define-on-rtd (record-type-field-names rtd) (vector-copy (rtd-field-names rtd)))

    (define (record-field-mutable? rtd k)
      (check-field 'record-field-mutable? rtd k)
      (vector-ref (rtd-mutability rtd) k))))
