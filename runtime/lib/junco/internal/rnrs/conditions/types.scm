;; A standard type's name is also its uid, by which (junco internal control) knows its instances.
(define (standard-type name parent fields)
  (make-record-type-descriptor name parent name #f #f (immutable-fields fields)))

(define-syntax define-standard-type
  (syntax-rules ()
    ((_ name parent (constructor . fields) predicate (field accessor) ...)
     (begin (define name (standard-type 'name parent '(field ...)))
            (define (constructor . fields) (%list->record (rtd-type name) (list . fields)))
            (define-condition-readers name predicate (field accessor) ...)))))

(define &condition (standard-type '&condition #f '()))

(define-standard-type &message &condition
  (make-message-condition message) message-condition? (message condition-message))

(define-standard-type &warning &condition
  (make-warning) warning?)

(define-standard-type &serious &condition
  (make-serious-condition) serious-condition?)

(define-standard-type &error &serious
  (make-error) error?)

(define-standard-type &violation &serious
  (make-violation) violation?)

(define-standard-type &assertion &violation
  (make-assertion-violation) assertion-violation?)

(define-standard-type &irritants &condition
  (make-irritants-condition irritants) irritants-condition? (irritants condition-irritants))

(define-standard-type &who &condition
  (make-who-condition who) who-condition? (who condition-who))

(define-standard-type &non-continuable &violation
  (make-non-continuable-violation) non-continuable-violation?)

(define-standard-type &implementation-restriction &violation
  (make-implementation-restriction-violation) implementation-restriction-violation?)

(define-standard-type &lexical &violation
  (make-lexical-violation) lexical-violation?)

(define-standard-type &syntax &violation
  (make-syntax-violation form subform) syntax-violation? (form syntax-violation-form)
  (subform syntax-violation-subform))

(define-standard-type &undefined &violation
  (make-undefined-violation) undefined-violation?)

(define-standard-type &i/o &error
  (make-i/o-error) i/o-error?)

(define-standard-type &i/o-read &i/o
  (make-i/o-read-error) i/o-read-error?)

(define-standard-type &i/o-write &i/o
  (make-i/o-write-error) i/o-write-error?)

(define-standard-type &i/o-invalid-position &i/o
  (make-i/o-invalid-position-error position) i/o-invalid-position-error?
  (position i/o-error-position))

(define-standard-type &i/o-filename &i/o
  (make-i/o-filename-error filename) i/o-filename-error? (filename i/o-error-filename))

(define-standard-type &i/o-file-protection &i/o-filename
  (make-i/o-file-protection-error filename) i/o-file-protection-error?)

(define-standard-type &i/o-file-is-read-only &i/o-file-protection
  (make-i/o-file-is-read-only-error filename) i/o-file-is-read-only-error?)

(define-standard-type &i/o-file-already-exists &i/o-filename
  (make-i/o-file-already-exists-error filename) i/o-file-already-exists-error?)

(define-standard-type &i/o-file-does-not-exist &i/o-filename
  (make-i/o-file-does-not-exist-error filename) i/o-file-does-not-exist-error?)

(define-standard-type &i/o-port &i/o
  (make-i/o-port-error port) i/o-port-error? (port i/o-error-port))

(define-standard-type &i/o-decoding &i/o-port
  (make-i/o-decoding-error port) i/o-decoding-error?)

(define-standard-type &i/o-encoding &i/o-port
  (make-i/o-encoding-error port char) i/o-encoding-error? (char i/o-encoding-error-char))

(define-standard-type &no-infinities &implementation-restriction
  (make-no-infinities-violation) no-infinities-violation?)

(define-standard-type &no-nans &implementation-restriction
  (make-no-nans-violation) no-nans-violation?)
