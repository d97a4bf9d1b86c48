(define-library (rnrs programs)
  (export command-line exit)
  (import (scheme process-context)))
