(define-library (rnrs eval)
  (export eval environment)
  (import (scheme eval)))
