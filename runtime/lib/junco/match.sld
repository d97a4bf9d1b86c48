;; Pattern matching, with the patterns of Andrew Wright's `match`.
(define-library (junco match)
  (export match match-lambda match-lambda* match-let match-let*)
  (import (junco primitives) (scheme base))
  (include "match/forms.scm" "match/patterns.scm" "match/variables.scm"))
