(define-library (rnrs exceptions)
  (export with-exception-handler guard => else raise raise-continuable)
  (import (scheme base)))
