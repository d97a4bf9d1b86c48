;; Nested comments, which the reader always takes.
(define-library (srfi 30)
  (export))
