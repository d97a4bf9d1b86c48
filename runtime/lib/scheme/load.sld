(define-library (scheme load)
  (export load)
  (import (junco internal eval)))
