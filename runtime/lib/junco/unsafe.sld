;; Operations without checks. Each tells the compiler that its arguments are right, by a test whose
;; other branch is unreachable, and the compiler then drops both the test and the operation's
;; checks. In an embedded VM that branch raises an error, unless the host has opted out.
(define-library (junco unsafe)
  (export unsafe-car unsafe-cdr unsafe-set-car! unsafe-set-cdr! unsafe-unbox unsafe-set-box!
          unsafe-vector-length unsafe-vector-ref unsafe-vector-set!
          unsafe-string-length unsafe-string-ref unsafe-string-set!
          unsafe-bytevector-length unsafe-bytevector-u8-ref unsafe-bytevector-u8-set!
          unsafe-f64vector-length unsafe-f64vector-ref unsafe-f64vector-set!
          unsafe-char->integer unsafe-char=? unsafe-char<?
          unsafe-fx+ unsafe-fx- unsafe-fx* unsafe-fxquotient unsafe-fxremainder unsafe-fxmodulo
          unsafe-fxabs unsafe-fxmin unsafe-fxmax unsafe-fxand unsafe-fxior unsafe-fxxor unsafe-fxnot
          unsafe-fxlshift unsafe-fxrshift unsafe-fx= unsafe-fx< unsafe-fx> unsafe-fx<= unsafe-fx>=
          unsafe-fl+ unsafe-fl- unsafe-fl* unsafe-fl/ unsafe-flabs unsafe-flmin unsafe-flmax
          unsafe-flsqrt unsafe-fl= unsafe-fl< unsafe-fl> unsafe-fl<= unsafe-fl>=
          unsafe-fx->fl unsafe-fl->fx)
  (import (junco primitives) (junco internal syntax) (srfi 111))
  (begin
    (define-syntax assuming
      (syntax-rules ()
        ((_ () value) value)
        ((_ (fact . facts) value) (if fact (assuming facts value) (%unchecked)))))

    (define (fixnum-result n) (assuming ((fixnum? n)) n))

    (define-syntax define-unchecked
      (syntax-rules ()
        ((_ parameters facts (name value) ...)
         (begin (define (name . parameters) (assuming facts value)) ...))))

    (define-syntax define-sequence
      (syntax-rules ()
        ((_ (is? size ref set!) (unsafe-size unsafe-ref unsafe-set!) x element-fact ...)
         (begin
           (define (unsafe-size s) (assuming ((is? s)) (size s)))
           (define (unsafe-ref s i)
             (assuming ((is? s) (fixnum? i) (>= i 0) (< i (size s))) (ref s i)))
           (define (unsafe-set! s i x)
             (assuming ((is? s) (fixnum? i) (>= i 0) (< i (size s)) element-fact ...)
               (set! s i x)))))))

    (define-unchecked (p) ((pair? p)) (unsafe-car (car p)) (unsafe-cdr (cdr p)))
    (define-unchecked (p x) ((pair? p))
      (unsafe-set-car! (set-car! p x))
      (unsafe-set-cdr! (set-cdr! p x)))
    (define-unchecked (b) ((box? b)) (unsafe-unbox (unbox b)))
    (define-unchecked (b x) ((box? b)) (unsafe-set-box! (set-box! b x)))

    (define-sequence (vector? vector-length vector-ref vector-set!)
      (unsafe-vector-length unsafe-vector-ref unsafe-vector-set!) x)
    (define-sequence (string? string-length string-ref string-set!)
      (unsafe-string-length unsafe-string-ref unsafe-string-set!) x (char? x))
    (define-sequence (bytevector? bytevector-length bytevector-u8-ref bytevector-u8-set!)
      (unsafe-bytevector-length unsafe-bytevector-u8-ref unsafe-bytevector-u8-set!)
      x (fixnum? x) (>= x 0) (< x 256))
    (define-sequence (f64vector? f64vector-length f64vector-ref f64vector-set!)
      (unsafe-f64vector-length unsafe-f64vector-ref unsafe-f64vector-set!) x (flonum? x))

    (define-unchecked (c) ((char? c)) (unsafe-char->integer (char->integer c)))
    (define-unchecked (a b) ((char? a) (char? b))
      (unsafe-char=? (char=? a b))
      (unsafe-char<? (char<? a b)))

    (define-unchecked (n) ((fixnum? n))
      (unsafe-fxabs (fixnum-result (abs n)))
      (unsafe-fxnot (bitwise-xor n -1))
      (unsafe-fx->fl (inexact n)))
    (define-unchecked (a b) ((fixnum? a) (fixnum? b))
      (unsafe-fx+ (fixnum-result (+ a b)))
      (unsafe-fx- (fixnum-result (- a b)))
      (unsafe-fx* (fixnum-result (* a b)))
      (unsafe-fxmin (min a b))
      (unsafe-fxmax (max a b))
      (unsafe-fxand (bitwise-and a b))
      (unsafe-fxior (bitwise-ior a b))
      (unsafe-fxxor (bitwise-xor a b))
      (unsafe-fx= (= a b))
      (unsafe-fx< (< a b))
      (unsafe-fx> (> a b))
      (unsafe-fx<= (<= a b))
      (unsafe-fx>= (>= a b)))
    (define-unchecked (a b) ((fixnum? a) (fixnum? b) (not (= b 0)))
      (unsafe-fxquotient (fixnum-result (quotient a b)))
      (unsafe-fxremainder (remainder a b))
      (unsafe-fxmodulo (modulo a b)))
    (define-unchecked (n count) ((fixnum? n) (fixnum? count) (>= count 0) (<= count 60))
      (unsafe-fxlshift (fixnum-result (arithmetic-shift n count)))
      (unsafe-fxrshift (arithmetic-shift n (- count))))

    (define-unchecked (x) ((flonum? x))
      (unsafe-flabs (abs x))
      (unsafe-flsqrt (if (>= x 0.0) (sqrt x) +nan.0))
      (unsafe-fl->fx (fixnum-result (exact (truncate x)))))
    (define-unchecked (a b) ((flonum? a) (flonum? b))
      (unsafe-fl+ (+ a b))
      (unsafe-fl- (- a b))
      (unsafe-fl* (* a b))
      (unsafe-fl/ (/ a b))
      (unsafe-flmin (min a b))
      (unsafe-flmax (max a b))
      (unsafe-fl= (= a b))
      (unsafe-fl< (< a b))
      (unsafe-fl> (> a b))
      (unsafe-fl<= (<= a b))
      (unsafe-fl>= (>= a b)))))
