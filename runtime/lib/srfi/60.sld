;; Integers as bits: the older names of SRFI 151's operations, and lists with the highest bit first.
(define-library (srfi 60)
  (export bitwise-and bitwise-ior bitwise-xor bitwise-not bitwise-if bit-count integer-length
          first-set-bit bit-set? copy-bit bit-field arithmetic-shift
          (rename bitwise-and logand) (rename bitwise-ior logior) (rename bitwise-xor logxor)
          (rename bitwise-not lognot) (rename bitwise-if bitwise-merge)
          (rename any-bit-set? logtest) (rename any-bit-set? any-bits-set?)
          (rename bit-count logcount) (rename first-set-bit log2-binary-factors)
          (rename bit-set? logbit?) (rename bit-field-replace copy-bit-field)
          (rename arithmetic-shift ash) (rename bit-field-rotate rotate-bit-field)
          (rename bit-field-reverse reverse-bit-field)
          integer->list list->integer booleans->integer)
  (import (only (junco primitives) %fail) (scheme base) (srfi 151)
          (junco internal procedures))
  (begin
    (define (natural? x) (and (exact-integer? x) (>= x 0)))
    (define (width? x) (and (count? x) (< x (expt 2 32))))
    (define-check a-natural natural? "a non-negative exact integer")
    (define-check a-width width? "a count of bits below 2^32")
    (define-check a-boolean boolean? "booleans")

    (define-procedure (integer->list (i a-natural)
                                     (width a-width (if (natural? i) (integer-length i) 0)))
      (reverse (bits->list i width)))

    (define (highest-first who flags)
      (check-each who a-boolean flags)
      (list->bits (reverse flags)))

    (define (list->integer flags) (highest-first 'list->integer flags))
    (define (booleans->integer . flags) (highest-first 'booleans->integer flags))))
