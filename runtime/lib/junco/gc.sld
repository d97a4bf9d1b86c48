(define-library (junco gc)
  (export collect-garbage gc-statistics make-guardian heap-census retention-path)
  (import (scheme base) (scheme case-lambda)
          (only (junco primitives) %collect %fail %guard! %take-guarded!
                gc-statistics heap-census retention-path))
  (begin
    (define collect-garbage
      (case-lambda
        (() (%collect #t))
        ((extent)
         (case extent
           ((minor) (%collect #f))
           ((major) (%collect #t))
           (else (%fail 'collect-garbage "the symbol minor or major" extent))))))

    (define (make-guardian)
      (let ((queue (list '())))
        (case-lambda
          (() (%take-guarded! queue))
          ((object) (%guard! queue object object))
          ((object representative) (%guard! queue object representative)))))))
