;; Procedures with several counts of arguments.
(define-library (srfi 16)
  (export case-lambda)
  (import (scheme case-lambda)))
