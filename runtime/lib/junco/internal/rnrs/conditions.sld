;; R6RS's conditions, with every standard type, and what they have in common with error objects.
(define-library (junco internal rnrs conditions)
  (export &condition condition simple-conditions condition? condition-predicate condition-accessor
          define-condition-type &message make-message-condition message-condition? condition-message
          &warning make-warning warning? &serious make-serious-condition serious-condition? &error
          make-error error? &violation make-violation violation? &assertion make-assertion-violation
          assertion-violation? &irritants make-irritants-condition irritants-condition?
          condition-irritants &who make-who-condition who-condition? condition-who &non-continuable
          make-non-continuable-violation non-continuable-violation? &implementation-restriction
          make-implementation-restriction-violation implementation-restriction-violation? &lexical
          make-lexical-violation lexical-violation? &syntax make-syntax-violation syntax-violation?
          syntax-violation-form syntax-violation-subform &undefined make-undefined-violation
          undefined-violation? &i/o make-i/o-error i/o-error? &i/o-read make-i/o-read-error
          i/o-read-error? &i/o-write make-i/o-write-error i/o-write-error? &i/o-invalid-position
          make-i/o-invalid-position-error i/o-invalid-position-error? i/o-error-position
          &i/o-filename make-i/o-filename-error i/o-filename-error? i/o-error-filename
          &i/o-file-protection make-i/o-file-protection-error i/o-file-protection-error?
          &i/o-file-is-read-only make-i/o-file-is-read-only-error i/o-file-is-read-only-error?
          &i/o-file-already-exists make-i/o-file-already-exists-error i/o-file-already-exists-error?
          &i/o-file-does-not-exist make-i/o-file-does-not-exist-error i/o-file-does-not-exist-error?
          &i/o-port make-i/o-port-error i/o-port-error? i/o-error-port &i/o-decoding
          make-i/o-decoding-error i/o-decoding-error? &i/o-encoding make-i/o-encoding-error
          i/o-encoding-error? i/o-encoding-error-char &no-infinities make-no-infinities-violation
          no-infinities-violation? &no-nans make-no-nans-violation no-nans-violation?)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists)
          (junco internal control) (junco internal rnrs records))
  (include "conditions/compound.scm" "conditions/types.scm" "conditions/error-objects.scm"))
