;; The derived forms of R7RS. Rules take a form apart with a dotted tail rather than an ellipsis
;; wherever they recur, so that a long form expands in linear time.
(define-library (junco internal syntax)
  (export let let* letrec do let-values let*-values
          and or when unless cond case
          quasiquote)
  (import (junco primitives))
  (include "syntax/bindings.scm" "syntax/conditionals.scm" "syntax/quasiquote.scm"))
