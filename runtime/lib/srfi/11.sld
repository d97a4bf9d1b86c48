;; Binding several values.
(define-library (srfi 11)
  (export let-values let*-values)
  (import (junco internal syntax)))
