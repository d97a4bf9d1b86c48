;; What means the same in SRFI 144 is the same procedure.
(define-library (rnrs arithmetic flonums)
  (export flonum? real->flonum fl=? fl<? fl<=? fl>? fl>=? flinteger? flzero? flpositive? flnegative?
          flodd? fleven? flfinite? flinfinite? flnan? flmax flmin fl+ fl* fl- fl/ flabs
          fldiv-and-mod fldiv flmod fldiv0-and-mod0 fldiv0 flmod0 flnumerator fldenominator flfloor
          flceiling fltruncate flround flexp fllog flsin flcos fltan flasin
          flacos flatan flsqrt flexpt &no-infinities make-no-infinities-violation
          no-infinities-violation? &no-nans make-no-nans-violation no-nans-violation?
          fixnum->flonum)
  (import (rename (junco primitives) (fllog natural-log)) (junco internal syntax)
          (junco internal checks) (junco internal specialise) (junco internal rnrs division)
          (junco internal rnrs conditions) (except (srfi 144) fllog flmax flmin))
  (begin
    (define-specialisers (flonum? "a flonum") define-fl define-fl-fold define-fl-chain)

    (define-checked (real? "a real number") (real->flonum x) (inexact x))
    (define-checked (fixnum? "a fixnum") (fixnum->flonum i) (inexact i))

    ;; Unlike SRFI 144's, these pass on a NaN.
    (define-fl-fold (flmax x y) (() -inf.0) x (if (or (< x y) (not (= y y))) y x))
    (define-fl-fold (flmin x y) (() +inf.0) x (if (or (> x y) (not (= y y))) y x))

    (define-fl (fldiv x y) (float-div x y))
    (define-fl (flmod x y) (float-mod x y))
    (define-fl (fldiv-and-mod x y) (values (float-div x y) (float-mod x y)))
    (define-fl (fldiv0 x y) (centred-div float-div float-mod x y))
    (define-fl (flmod0 x y) (centred-mod float-mod x y))
    (define-fl (fldiv0-and-mod0 x y) (values (fldiv0 x y) (flmod0 x y)))

    (define fllog
      (case-lambda
        ((x) (natural-log x))
        ((x base) (/ (natural-log x) (natural-log base)))))))
