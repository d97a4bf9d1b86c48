;; Parameters.
(define-library (srfi 39)
  (export make-parameter parameterize)
  (import (junco internal control)))
