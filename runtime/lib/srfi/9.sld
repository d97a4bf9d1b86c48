;; Record types.
(define-library (srfi 9)
  (export define-record-type)
  (import (junco primitives)))
