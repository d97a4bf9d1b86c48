;; Flonums. Once its arguments are known to be flonums, generic arithmetic compiles to single
;; instructions, so most of these only check them.
(define-library (srfi 144)
  (export fl-e fl-1/e fl-e-2 fl-e-pi/4 fl-log2-e fl-log10-e fl-log-2 fl-1/log-2 fl-log-3 fl-log-pi
          fl-log-10 fl-1/log-10 fl-pi fl-1/pi fl-2pi fl-pi/2 fl-pi/4 fl-pi-squared fl-degree
          fl-2/pi fl-2/sqrt-pi fl-sqrt-2 fl-sqrt-3 fl-sqrt-5 fl-sqrt-10 fl-1/sqrt-2 fl-cbrt-2
          fl-cbrt-3 fl-4thrt-2 fl-phi fl-log-phi fl-1/log-phi fl-euler fl-e-euler fl-sin-1
          fl-cos-1 fl-gamma-1/2 fl-gamma-1/3 fl-gamma-2/3 fl-greatest fl-least fl-epsilon
          fl-fast-fl+* fl-integer-exponent-zero fl-integer-exponent-nan flonum fladjacent
          flcopysign make-flonum flinteger-fraction flexponent flinteger-exponent
          flnormalized-fraction-exponent flsign-bit flonum? fl=? fl<? fl>? fl<=? fl>=?
          flunordered? flinteger? flzero? flpositive? flnegative? flodd? fleven? flfinite?
          flinfinite? flnan? flnormalized? fldenormalized? flmax flmin fl+ fl* fl+* fl- fl/ flabs
          flabsdiff flposdiff flsgn flnumerator fldenominator flfloor flceiling flround fltruncate
          flexp flexp2 flexp-1 flsquare flsqrt flcbrt flhypot flexpt fllog fllog1+ fllog2 fllog10
          make-fllog-base flsin flcos fltan flasin flacos flatan flsinh flcosh fltanh flasinh
          flacosh flatanh flquotient flremainder flremquo flgamma flloggamma flfirst-bessel
          flsecond-bessel flerf flerfc)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise))
  (begin
    (define fl-e 2.718281828459045)
    (define fl-1/e 0.36787944117144233)
    (define fl-e-2 7.38905609893065)
    (define fl-e-pi/4 2.1932800507380152)
    (define fl-log2-e 1.4426950408889634)
    (define fl-log10-e 0.4342944819032518)
    (define fl-log-2 0.6931471805599453)
    (define fl-1/log-2 1.4426950408889634)
    (define fl-log-3 1.0986122886681098)
    (define fl-log-pi 1.1447298858494002)
    (define fl-log-10 2.302585092994046)
    (define fl-1/log-10 0.4342944819032518)
    (define fl-pi 3.141592653589793)
    (define fl-1/pi 0.3183098861837907)
    (define fl-2pi 6.283185307179586)
    (define fl-pi/2 1.5707963267948966)
    (define fl-pi/4 0.7853981633974483)
    (define fl-pi-squared 9.869604401089358)
    (define fl-degree 0.017453292519943295)
    (define fl-2/pi 0.6366197723675814)
    (define fl-2/sqrt-pi 1.1283791670955126)
    (define fl-sqrt-2 1.4142135623730951)
    (define fl-sqrt-3 1.7320508075688772)
    (define fl-sqrt-5 2.23606797749979)
    (define fl-sqrt-10 3.1622776601683795)
    (define fl-1/sqrt-2 0.7071067811865476)
    (define fl-cbrt-2 1.2599210498948732)
    (define fl-cbrt-3 1.4422495703074083)
    (define fl-4thrt-2 1.189207115002721)
    (define fl-phi 1.618033988749895)
    (define fl-log-phi 0.48121182505960347)
    (define fl-1/log-phi 2.0780869212350277)
    (define fl-euler 0.5772156649015329)
    (define fl-e-euler 1.781072417990198)
    (define fl-sin-1 0.8414709848078965)
    (define fl-cos-1 0.5403023058681398)
    (define fl-gamma-1/2 1.772453850905516)
    (define fl-gamma-1/3 2.6789385347077475)
    (define fl-gamma-2/3 1.3541179394264005)
    (define fl-greatest 1.7976931348623157e+308)
    (define fl-least 5e-324)
    (define fl-epsilon 2.220446049250313e-16)
    (define fl-fast-fl+* #f)
    (define fl-integer-exponent-zero -2147483648)
    (define fl-integer-exponent-nan 2147483647)

    (define least-normal 2.2250738585072014e-308)

    (define-specialisers (flonum? "a flonum") define-fl define-fl-fold define-fl-chain)

    (define (flonum x)
      (check 'flonum number? "a number" x)
      (if (real? x) (inexact x) +nan.0))

    (define (sign-of x) (flcopysign 1.0 x))
    (define (bounded? x) (< (abs x) +inf.0))

    (define-fl (flinteger-fraction x)
      (let ((whole (truncate x)))
        (values whole (flcopysign (if (infinite? x) 0.0 (- x whole)) x))))

    (define-fl (flinteger-exponent x)
      (cond ((zero? x) fl-integer-exponent-zero)
            ((bounded? x) (exact (flexponent x)))
            (else fl-integer-exponent-nan)))

    (define-fl (flnormalized-fraction-exponent x)
      (let ((exponent (if (and (bounded? x) (not (zero? x))) (+ (flinteger-exponent x) 1) 0)))
        (values (make-flonum x (- exponent)) exponent)))

    (define-fl (flsign-bit x) (if (negative? (sign-of x)) 1 0))

    (define-fl-chain fl=? =)
    (define-fl-chain fl<? <)
    (define-fl-chain fl>? >)
    (define-fl-chain fl<=? <=)
    (define-fl-chain fl>=? >=)

    (define-fl (flunordered? x y) (not (and (= x x) (= y y))))
    (define-fl (flinteger? x) (integer? x))
    (define-fl (flzero? x) (zero? x))
    (define-fl (flpositive? x) (positive? x))
    (define-fl (flnegative? x) (negative? x))
    (define-fl (flodd? x) (check 'flodd? integer? "an integer" x) (odd? x))
    (define-fl (fleven? x) (check 'fleven? integer? "an integer" x) (even? x))
    (define-fl (flfinite? x) (bounded? x))
    (define-fl (flinfinite? x) (= (abs x) +inf.0))
    (define-fl (flnan? x) (not (= x x)))
    (define-fl (flnormalized? x) (and (bounded? x) (>= (abs x) least-normal)))
    (define-fl (fldenormalized? x) (< 0.0 (abs x) least-normal))

    ;; As C's fmax and fmin, these pass over a NaN.
    (define-fl-fold (flmax x y) (() -inf.0) x (if (or (< x y) (not (= x x))) y x))
    (define-fl-fold (flmin x y) (() +inf.0) x (if (or (> x y) (not (= x x))) y x))
    (define-fl-fold (fl+ x y) (() 0.0) x (+ x y))
    (define-fl-fold (fl* x y) (() 1.0) x (* x y))
    (define-fl-fold (fl- x y) (- x) (- x y))
    (define-fl-fold (fl/ x y) (/ 1.0 x) (/ x y))

    (define-fl (flabs x) (abs x))
    (define-fl (flabsdiff x y) (abs (- x y)))
    (define-fl (flposdiff x y) (if (<= x y) 0.0 (- x y)))
    (define-fl (flsgn x) (sign-of x))
    (define-fl (flnumerator x) (if (and (bounded? x) (not (zero? x))) (numerator x) x))
    (define-fl (fldenominator x) (cond ((bounded? x) (denominator x)) ((nan? x) x) (else 1.0)))
    (define-fl (flfloor x) (floor x))
    (define-fl (flceiling x) (ceiling x))
    (define-fl (flround x) (round x))
    (define-fl (fltruncate x) (truncate x))

    (define-fl (flexp x) (exp x))
    (define-fl (flsquare x) (* x x))
    (define-fl (flsqrt x) (if (>= x 0.0) (sqrt x) (%flsqrt x)))

    (define-fl (make-fllog-base base)
      (unless (> base 1.0) (%fail 'make-fllog-base "a base above 1.0" base))
      (let ((divisor (fllog base)))
        (cond ((= base 2.0) fllog2)
              ((= base 10.0) fllog10)
              (else (lambda (x) (/ (fllog x) divisor))))))

    (define-fl (flsin x) (sin x))
    (define-fl (flcos x) (cos x))
    (define-fl (fltan x) (tan x))

    (define flatan
      (case-lambda
        ((x) (check 'flatan flonum? "a flonum" x) (atan x))
        ((y x)
         (check 'flatan flonum? "a flonum" y)
         (check 'flatan flonum? "a flonum" x)
         (atan y x))))

    (define-fl (flquotient x y) (truncate (/ x y)))

    (define-fl (flremquo x y)
      (if (and (bounded? x) (bounded? y) (not (zero? y)))
          (let* ((times (round (/ (exact x) (exact y))))
                 (rest (- (exact x) (* times (exact y)))))
            (values (if (zero? rest) (flcopysign 0.0 x) (inexact rest)) times))
          (values (flremainder x y) 0)))

    ;; Gamma changes sign at each pole, and the poles are zero and the negative integers.
    (define-fl (flloggamma x)
      (values (%flloggamma x)
              (cond ((zero? x) (sign-of x))
                    ((and (< -inf.0 x 0.0) (odd? (floor x))) -1.0)
                    (else 1.0))))))
