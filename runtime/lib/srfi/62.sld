;; Datum comments, which the reader always takes.
(define-library (srfi 62)
  (export))
