(define-library (scheme time)
  (export current-jiffy current-second jiffies-per-second)
  (import (junco primitives))
  (begin
    (define (jiffies-per-second) 1000000)))
