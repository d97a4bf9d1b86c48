(import (scheme base) (srfi 60) (support examples))

(examples
  ((list (logand 12 10) (logior 12 10) (logxor 12 10) (lognot 5) (ash 5 -1)) => (8 14 6 -6 2))
  ((bitwise-merge 3 1 8) => 9) ((list (logtest 4 3) (any-bits-set? 6 3) (logbit? 1 2)) => (#f #t #t))
  ((list (logcount 7) (logcount -2) (log2-binary-factors 24)) => (3 1 3))
  ((copy-bit-field #b1111 #b10 1 3) => #b1101) ((rotate-bit-field #b0011 1 0 3) => #b0110)
  ((reverse-bit-field #b0011 0 4) => #b1100)
  ((integer->list 6) => (#t #t #f)) ((integer->list 1 3) => (#f #f #t)) ((integer->list -1) fails)
  ((list->integer '(#t #f #f)) => 4) ((booleans->integer #t #f) => 2) ((list->integer '(1)) fails))

(finish)
