;; What R6RS calls `(srfi :227 opt-lambda definitions)`.
(define-library (srfi 227 definitions)
  (export define-optionals define-optionals*)
  (import (srfi 227 definition)))
