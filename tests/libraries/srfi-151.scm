(import (scheme base) (srfi 151) (support examples))

(define big (expt 2 100))

;; The same call with an inexact last argument must fail.
(define-syntax on-integers
  (syntax-rules ()
    ((_ ((name i ... last) . expectation) ...)
     (examples ((name i ... last) . expectation) ... ((name i ... 1.0) fails) ...))))

(on-integers
  ((bitwise-not 10) => -11) ((bitwise-and 12 10 -1) => 8)
                            ((bitwise-and (- big 1) -256 4095) => 3840)
  ((bitwise-ior 12 10) => 14) ((bitwise-xor big (+ big 5)) => 5) ((bitwise-eqv 12 10) => -7)
  ((bitwise-nand 12 10) => -9) ((bitwise-nor 12 10) => -15) ((bitwise-andc1 12 10) => 2)
  ((bitwise-andc2 12 10) => 4) ((bitwise-orc1 12 10) => -5) ((bitwise-orc2 12 10) => -3)
  ((arithmetic-shift 1 64) => 18446744073709551616) ((arithmetic-shift (- -1 big) -100) => -2)
  ((arithmetic-shift -5 (- big)) => -1) ((bit-count (- big)) => 100)
                            ((integer-length (- big)) => 100)
  ((bitwise-if 12 10 5) => 9) ((bit-set? 100 (- big)) => #t) ((bit-set? 99 (- big)) => #f)
  ((bit-set? 500 -1) => #t) ((bit-swap 0 2 1) => 4) ((any-bit-set? 3 6) => #t)
  ((every-bit-set? 3 6) => #f) ((first-set-bit big) => 100) ((first-set-bit 0) => -1))

(on-integers
  ((bit-field #b110100 2 5) => #b101) ((bit-field-any? #b1001 1 3) => #f)
  ((bit-field-every? #b0110 1 3) => #t) ((bit-field-clear #b1111 1 3) => #b1001)
  ((bit-field-set 0 1 3) => #b110) ((bit-field-replace #b1111 #b110 1 3) => #b1101)
  ((bit-field-replace-same #b1111 #b010 1 3) => #b1011) ((bit-field-rotate #b0111 -1 1 4) => #b1011)
  ((bit-field-rotate 5 3 1 1) => 5) ((bit-field-reverse big 0 102) => 2)
  ((bits->list 6) => (#f #t #t)) ((bits->list 1 3) => (#t #f #f)) ((bits->vector 2) => #(#f #t))
  ((bitwise-fold cons '() 6) => (#t #t #f)))

(examples
  ((list (bitwise-and) (bitwise-ior) (bitwise-xor) (bitwise-eqv)) => (-1 0 0 -1))
  ((arithmetic-shift 1 big) fails "out of memory") ((arithmetic-shift 0 big) => 0)
  ((list (copy-bit 2 0 #t) (copy-bit 0 -1 #f) (copy-bit 0 1 #t)) => (4 -2 1))
  ((copy-bit -1 0 #t) fails)
  ((= (list->bits (bits->list (expt 3 200))) (expt 3 200)) => #t) ((list->bits 1) fails)
  ((vector->bits '#(#f #t)) => 2) ((vector->bits '()) fails) ((bits #t #f #t) => 5)
  ((after (seen (list 'start))
     (bitwise-for-each (lambda (bit) (set-cdr! seen (cons bit (cdr seen)))) 2))
   => (start #t #f))
  ((bitwise-for-each 1 1) fails)
  ((bitwise-unfold (lambda (i) (= i 4)) odd? (lambda (i) (+ i 1)) 0) => 10)
  ((bitwise-unfold 1 1 1 1) fails)
  ((let ((next (make-bitwise-generator -2))) (list (next) (next) (next))) => (#f #t #t))
  ((make-bitwise-generator 'a) fails))

(finish)
