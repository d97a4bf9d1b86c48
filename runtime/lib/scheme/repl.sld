(define-library (scheme repl)
  (export interaction-environment)
  (import (junco internal eval)))
