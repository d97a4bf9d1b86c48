;; Conditional expansion.
(define-library (srfi 0)
  (export cond-expand)
  (import (scheme base)))
