(define-library (junco gc)
  (export collect-garbage gc-statistics)
  (import (scheme base) (scheme case-lambda) (only (junco primitives) %collect %fail gc-statistics))
  (begin
    (define collect-garbage
      (case-lambda
        (() (%collect #t))
        ((extent)
         (case extent
           ((minor) (%collect #f))
           ((major) (%collect #t))
           (else (%fail 'collect-garbage "the symbol minor or major" extent))))))))
