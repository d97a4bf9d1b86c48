;; (junco base) and (junco unsafe).
(import (scheme base) (junco base) (junco unsafe) (only (srfi 4) f64vector) (support examples))

(examples
  ((unbox (after (b (box 1)) (set-box! b 2))) => 2) ((map box? (list (box 1) 1)) => (#t #f))
  ((unbox 1) fails) ((set-box! 1 2) fails)
  ((map inl? (list (inl 1) (inr 1))) => (#t #f)) ((map inr? (list (inl 1) (inr 1))) => (#f #t))
  ((map sum-value (list (inl 1) (inr 2))) => (1 2)) ((sum-value 1) fails)
  ((eq? (void 1 2) (if #f #f)) => #t)
  ((assert (+ 1 2)) => 3) ((assert (= 1 2)) fails "assertion failed")
  ((assert #f "mine") fails "mine")
  ((parameterize ((current-error-port (open-output-string)))
     (let-values ((results (time (values 1 2))))
       (list results (contains? (get-output-string (current-error-port)) " ms"))))
   => ((1 2) #t)))

(define (each operations . arguments)
  (map (lambda (operation) (apply operation arguments)) operations))

(examples
  ((each (list unsafe-car unsafe-cdr) '(1 . 2)) => (1 2))
  ((after (p (list 0)) (begin (unsafe-set-car! p 1) (unsafe-set-cdr! p 2))) => (1 . 2))
  ((unsafe-unbox (after (b (box 1)) (unsafe-set-box! b 2))) => 2)
  ((unsafe-vector-ref (after (v (vector 1 2)) (unsafe-vector-set! v 1 'x)) 1) => x)
  ((unsafe-string-ref (after (s (string #\a)) (unsafe-string-set! s 0 #\λ)) 0) => #\λ)
  ((unsafe-bytevector-u8-ref (after (b (bytevector 1)) (unsafe-bytevector-u8-set! b 0 255)) 0)
   => 255)
  ((unsafe-f64vector-ref (after (v (f64vector 1.0)) (unsafe-f64vector-set! v 0 2.5)) 0) => 2.5)
  ((list (unsafe-vector-length '#(1)) (unsafe-string-length "ab") (unsafe-bytevector-length #u8())
         (unsafe-f64vector-length (f64vector 1.0)))
   => (1 2 0 1))
  ((unsafe-char->integer #\a) => 97) ((each (list unsafe-char=? unsafe-char<?) #\a #\b) => (#f #t))
  ((each (list unsafe-fx+ unsafe-fx- unsafe-fx* unsafe-fxquotient unsafe-fxremainder
               unsafe-fxmodulo)
         -7 2)
   => (-5 -9 -14 -3 -1 1))
  ((each (list unsafe-fxmin unsafe-fxmax unsafe-fxand unsafe-fxior unsafe-fxxor unsafe-fxlshift
               unsafe-fxrshift)
         6 2)
   => (2 6 2 6 4 24 1))
  ((each (list unsafe-fxabs unsafe-fxnot unsafe-fx->fl) -3) => (3 2 -3.0))
  ((each (list unsafe-fx= unsafe-fx< unsafe-fx> unsafe-fx<= unsafe-fx>=) 1 2) => (#f #t #f #t #f))
  ((each (list unsafe-fl+ unsafe-fl- unsafe-fl* unsafe-fl/ unsafe-flmin unsafe-flmax) 3.0 2.0)
   => (5.0 1.0 6.0 1.5 2.0 3.0))
  ((each (list unsafe-flabs unsafe-flsqrt unsafe-fl->fx) 2.25) => (2.25 1.5 2))
  ((each (list unsafe-fl= unsafe-fl< unsafe-fl> unsafe-fl<= unsafe-fl>=) 2.0 2.0)
   => (#t #f #f #t #t)))

(finish)
