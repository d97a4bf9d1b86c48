;; `=>` in the clauses of `case`.
(define-library (srfi 87)
  (export case else =>)
  (import (scheme base)))
