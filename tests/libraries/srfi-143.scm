(import (scheme base) (srfi 143) (support examples))

(examples
  ((list (= fx-greatest (- (expt 2 (- fx-width 1)) 1)) (= fx-least (- -1 fx-greatest))) => (#t #t))
  ((map fixnum? (list fx-greatest fx-least (+ fx-greatest 1) (- fx-least 1) 1.0)) => (#t #t #f #f #f))
  ((fx=? 1 1 1 2) => #f) ((fx=? 1 1.0) fails) ((fx<? 1 2 3) => #t) ((fx<? 2 1 'a) fails)
  ((fx>? 2 1) => #t) ((fx>? 'a) fails) ((fx<=? 1 1 2 2) => #t) ((fx<=? 1 'a) fails)
  ((fx>=? 1 2) => #f) ((fx>=? 1 2 3 'a) fails)
  ((fxzero? 0) => #t) ((fxzero? 0.0) fails) ((fxpositive? 0) => #f) ((fxpositive? 'a) fails)
  ((fxnegative? -1) => #t) ((fxnegative? 'a) fails) ((fxodd? -3) => #t) ((fxodd? 'a) fails)
  ((fxeven? -3) => #f) ((fxeven? 'a) fails)
  ((fxmax 1 4 2 3) => 4) ((fxmax 1.0) fails) ((fxmin 3 -1 2) => -1) ((fxmin 1 'a) fails))

(examples
  ((fx+ 1 2) => 3) ((fx+ fx-greatest 1) fails) ((fx- 1 2) => -1) ((fx- fx-least 1) fails)
  ((fxneg 1) => -1) ((fxneg fx-least) fails) ((fx* -3 2) => -6) ((fx* fx-greatest 2) fails)
  ((fxquotient -7 2) => -3) ((fxquotient fx-least -1) fails) ((fxquotient 1 0) fails)
  ((fxremainder -7 2) => -1) ((fxremainder 1 0) fails) ((fxabs -2) => 2) ((fxabs fx-least) fails)
  ((fxsquare -4) => 16) ((fxsquare fx-least) fails) ((fxsqrt 32) => 5 7) ((fxsqrt -1) fails)
  ((fx+/carry 1 2 3) => 6 0) ((fx+/carry fx-greatest 1 0) => -1152921504606846976 1)
  ((fx-/carry fx-least 0 1) => 1152921504606846975 -1) ((fx+/carry 1 2 'a) fails)
  ((fx*/carry 4294967296 4294967296 5) => 5 8) ((fx-/carry 'a 1 1) fails) ((fx*/carry 'a 1 1) fails))

(examples
  ((fxnot 5) => -6) ((fxnot 'a) fails) ((fxand) => -1) ((fxand 14 7 -1 12) => 4) ((fxand 1 'a) fails)
  ((fxior 1 2 8) => 11) ((fxior 'a) fails) ((fxxor 5 3) => 6) ((fxxor 1.0 1) fails)
  ((fxarithmetic-shift -7 -1) => -4) ((fxarithmetic-shift 1 60) fails)
  ((fxarithmetic-shift-left 3 2) => 12) ((fxarithmetic-shift-left 3 -1) fails)
  ((fxarithmetic-shift-right -1 60) => -1) ((fxarithmetic-shift-right 3 -1) fails)
  ((fxbit-count -13) => 2) ((fxbit-count 'a) fails) ((fxlength -128) => 7) ((fxlength 'a) fails)
  ((fxif 12 10 5) => 9) ((fxif 'a 1 1) fails) ((fxbit-set? 1 2) => #t) ((fxbit-set? -1 2) fails)
  ((fxcopy-bit 2 0 #t) => 4) ((fxcopy-bit 99 0 #t) fails)
  ((fxfirst-set-bit -40) => 3) ((fxfirst-set-bit 'a) fails)
  ((fxbit-field #b110100 2 5) => #b101) ((fxbit-field 1 2 1) fails)
  ((fxbit-field-rotate #b0110 1 2 4) => #b1010) ((fxbit-field-rotate 1 1 0 99) fails)
  ((= (fxbit-field-reverse 1 0 fx-width) fx-least) => #t) ((fxbit-field-reverse 1 -1 2) fails))

(finish)
