(define-library (scheme eval)
  (export environment eval)
  (import (junco internal eval)))
