;; Assumptions. junco checks each one.
(define-library (srfi 145)
  (export assume)
  (import (scheme base))
  (begin
    (define-syntax assume
      (syntax-rules ()
        ((_ test message ...) (or test (error "assume: this does not hold:" 'test message ...)))
        ((_ . other) (syntax-error "assume: expected (assume test message ...)"))))))
