(import (scheme base) (scheme inexact) (srfi 144) (support examples))

(define-syntax constants
  (syntax-rules ()
    ((_ (name formula) ...) (examples ((/ name formula) ~> 1) ...))))

(define pi (acos -1))
(define phi (/ (+ 1 (sqrt 5)) 2))

(constants
  (fl-e (exp 1)) (fl-1/e (exp -1)) (fl-e-2 (exp 2)) (fl-e-pi/4 (exp (/ pi 4)))
  (fl-log2-e (log (exp 1) 2)) (fl-log10-e (log (exp 1) 10)) (fl-log-2 (log 2))
                 (fl-1/log-2 (/ (log 2)))
  (fl-log-3 (log 3)) (fl-log-pi (log pi)) (fl-log-10 (log 10)) (fl-1/log-10 (/ (log 10)))
  (fl-pi pi) (fl-1/pi (/ pi)) (fl-2pi (* 2 pi)) (fl-pi/2 (/ pi 2)) (fl-pi/4 (/ pi 4))
  (fl-pi-squared (* pi pi)) (fl-degree (/ pi 180)) (fl-2/pi (/ 2 pi)) (fl-2/sqrt-pi (/ 2 (sqrt pi)))
  (fl-sqrt-2 (sqrt 2)) (fl-sqrt-3 (sqrt 3)) (fl-sqrt-5 (sqrt 5)) (fl-sqrt-10 (sqrt 10))
  (fl-1/sqrt-2 (sqrt 1/2)) (fl-cbrt-2 (expt 2 1/3)) (fl-cbrt-3 (expt 3 1/3))
                 (fl-4thrt-2 (expt 2 1/4))
  (fl-phi phi) (fl-log-phi (log phi)) (fl-1/log-phi (/ (log phi))) (fl-euler 0.5772156649)
  (fl-e-euler (exp fl-euler)) (fl-sin-1 (sin 1)) (fl-cos-1 (cos 1)) (fl-gamma-1/2 (flgamma 0.5))
  (fl-gamma-1/3 (flgamma (/ 1.0 3))) (fl-gamma-2/3 (flgamma (/ 2.0 3)))
  (fl-greatest (fladjacent +inf.0 0.0)) (fl-least (fladjacent 0.0 1.0))
  (fl-epsilon (- (fladjacent 1.0 2.0) 1.0)))

;; Each row is a call, how its result must relate to the data, and the data. The same call with an
;; exact last argument must fail.
(define-syntax on-flonums
  (syntax-rules ()
    ((_ ((name x ... last) . expectation) ...)
     (examples ((name x ... last) . expectation) ... ((name x ... 1) fails) ...))))

(on-flonums
  ((fladjacent 0.0 -1.0) => -5e-324) ((flcopysign 2.0 -0.0) => -2.0)
  ((flinteger-fraction -2.5) => -2.0 -0.5) ((flinteger-fraction +inf.0) => +inf.0 0.0)
  ((flexponent 10.0) => 3.0) ((flinteger-exponent 0.3) => -2)
  ((flnormalized-fraction-exponent 12.0) => 0.75 4) ((flsign-bit -0.0) => 1)
  ((fl=? 1.0 1.0 1.0) => #t) ((fl<? 1.0 2.0 3.0 3.0) => #f) ((fl>? 2.0 1.0) => #t)
  ((fl<=? 1.0 +nan.0) => #f) ((fl>=? 0.0 -0.0) => #t) ((flunordered? 1.0 +nan.0) => #t)
  ((flinteger? 2.5) => #f) ((flzero? -0.0) => #t) ((flpositive? 0.0) => #f)
                                     ((flnegative? -0.0) => #f)
  ((flodd? 3.0) => #t) ((fleven? 3.0) => #f) ((flfinite? +nan.0) => #f) ((flinfinite? -inf.0) => #t)
  ((flnan? +nan.0) => #t) ((flnormalized? 1e-310) => #f) ((fldenormalized? 1e-310) => #t))

(on-flonums
  ((flmax +nan.0 1.0 2.0) => 2.0) ((flmin 3.0 +nan.0) => 3.0) ((fl+ 1.0 2.0 3.0 4.0) => 10.0)
  ((fl* 2.0 3.0) => 6.0) ((fl+* 0.1 10.0 -1.0) => 5.551115123125783e-17) ((fl- 0.0) => -0.0)
  ((fl- 5.0 1.0 1.0) => 3.0) ((fl/ 4.0) => 0.25) ((fl/ 1.0 0.0) => +inf.0) ((flabs -2.0) => 2.0)
  ((flabsdiff 1.0 3.0) => 2.0) ((flposdiff 1.0 3.0) => 0.0) ((flsgn -0.0) => -1.0)
  ((flnumerator 0.75) => 3.0) ((fldenominator +inf.0) => 1.0) ((flfloor -1.5) => -2.0)
  ((flceiling -1.5) => -1.0) ((flround 2.5) => 2.0) ((fltruncate -1.5) => -1.0)
  ((flquotient -7.0 2.0) => -3.0) ((flremainder -7.0 2.0) => -1.0) ((flremquo 7.0 2.0) => -1.0 4))

(on-flonums
  ((flexp 1.0) ~> 2.718281828459) ((flexp2 3.0) => 8.0) ((flexp-1 1e-20) => 1e-20)
  ((flsquare 1.5) => 2.25) ((flsqrt 2.25) => 1.5) ((flcbrt -8.0) => -2.0) ((flhypot 3.0 4.0) => 5.0)
  ((flexpt 2.0 10.0) => 1024.0) ((fllog 0.0) => -inf.0) ((fllog1+ 1e-20) => 1e-20)
  ((fllog2 8.0) => 3.0) ((fllog10 1000.0) => 3.0)
  ((flsin 1.0) ~> 0.841470984808) ((flcos 1.0) ~> 0.540302305868) ((fltan 1.0) ~> 1.557407724655)
  ((flasin 1.0) ~> 1.570796326795) ((flacos 1.0) => 0.0) ((flatan 1.0) ~> 0.785398163397)
  ((flatan 1.0 -1.0) ~> 2.356194490192) ((flsinh 1.0) ~> 1.175201193644)
  ((flcosh 1.0) ~> 1.543080634815) ((fltanh 1.0) ~> 0.761594155956) ((flasinh 1.0) ~> 0.88137358702)
  ((flacosh 2.0) ~> 1.316957896925) ((flatanh 0.5) ~> 0.549306144334)
  ((flgamma 5.0) ~> 24) ((flloggamma 1.0) => 0.0 1.0) ((flfirst-bessel 1 1.0) ~> 0.440050585745)
  ((flsecond-bessel 0 1.0) ~> 0.088256964216) ((flerf 1.0) ~> 0.84270079295)
  ((flerfc 1.0) ~> 0.15729920705))

(examples
  ((map flonum? '(1.0 1 1e300)) => (#t #f #t)) ((flonum 1/2) => 0.5) ((flonum 'a) fails)
  ((make-flonum 0.75 4) => 12.0) ((make-flonum 1.0 (expt 10 30)) => +inf.0)
  ((make-flonum 1 1) fails)
  ((list (fl+) (fl*) (flmax) (flmin)) => (0.0 1.0 -inf.0 +inf.0)) ((boolean? fl-fast-fl+*) => #t)
  ((equal? (map flinteger-exponent '(0.0 +nan.0))
           (list fl-integer-exponent-zero fl-integer-exponent-nan))
   => #t)
  ((map nan? (list (flsqrt -1.0) (fllog -1.0) (flasin 2.0) (flexpt -1.0 0.5))) => (#t #t #t #t))
  (((make-fllog-base 3.0) 81.0) ~> 4) ((make-fllog-base 1.0) fails)
  ((let-values (((magnitude sign) (flloggamma -0.5))) sign) => -1.0))

(finish)
