;; What the translation of ml uses.
(define-library (junco internal lang ml)
  (export %assume begin if lambda let letrec quote set!
          + - * >= cons car cdr make-vector vector vector-ref vector-set!
          skip while both either
          make-location content set-content! make-sum sum-left? sum-value
          fix-by-value fix-by-name print-location print-ml-result
          start-scheduler! fork shared-content set-shared-content!
          await choose! stepped require-step!)
  (import (scheme base) (junco internal lang base))
  (include "ml/values.scm" "ml/scheduler.scm"))
