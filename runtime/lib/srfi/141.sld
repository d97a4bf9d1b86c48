;; Six ways to divide integers.
(define-library (srfi 141)
  (export floor/ floor-quotient floor-remainder truncate/ truncate-quotient truncate-remainder
          ceiling/ ceiling-quotient ceiling-remainder round/ round-quotient round-remainder
          euclidean/ euclidean-quotient euclidean-remainder
          balanced/ balanced-quotient balanced-remainder)
  (import (junco primitives) (scheme base))
  (begin
    ;; Each starts from the floor's quotient `q` and remainder `r`, and says when to round up.
    (define-syntax define-division
      (syntax-rules ()
        ((_ (both quotient-only remainder-only) (q r d) round-up?)
         (begin
           (define (divide who n d)
             (unless (and (fixnum? n) (fixnum? d) (not (eq? d 0))) (%check-division who n d))
             (let ((q (floor-quotient n d)) (r (modulo n d)))
               (if round-up? (values (+ q 1) (- r d)) (values q r))))
           (define (both n d) (divide 'both n d))
           (define (quotient-only n d) (let-values (((q r) (divide 'quotient-only n d))) q))
           (define (remainder-only n d) (let-values (((q r) (divide 'remainder-only n d))) r))))))

    (define-division (ceiling/ ceiling-quotient ceiling-remainder) (q r d)
      (not (zero? r)))

    (define-division (round/ round-quotient round-remainder) (q r d)
      (let ((excess (- (abs (* 2 r)) (abs d)))) (if (zero? excess) (odd? q) (positive? excess))))

    (define-division (euclidean/ euclidean-quotient euclidean-remainder) (q r d)
      (negative? r))

    (define-division (balanced/ balanced-quotient balanced-remainder) (q r d)
      (if (positive? d) (>= (* 2 r) d) (< (* 2 r) d)))))
