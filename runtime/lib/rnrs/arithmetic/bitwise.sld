;; SRFI 151's operations, under R6RS's names and with its orders of arguments.
(define-library (rnrs arithmetic bitwise)
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-if bitwise-bit-count
          bitwise-length bitwise-first-bit-set bitwise-bit-set? bitwise-copy-bit bitwise-bit-field
          bitwise-copy-bit-field bitwise-arithmetic-shift bitwise-arithmetic-shift-left
          bitwise-arithmetic-shift-right bitwise-rotate-bit-field bitwise-reverse-bit-field)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise) (srfi 151))
  (begin
    (define-specialisers (exact-integer? "an exact integer") define-on-integers define-integer-fold
      define-integer-chain)

    (define-syntax check-natural
      (syntax-rules ()
        ((_ who n) (when (< n 0) (%fail who "a non-negative exact integer" n)))))

    (define (check-field who start end)
      (check-count who start)
      (check-count who end)
      (when (> start end) (%fail who "an end no less than the start" end)))

    (define-on-integers (bitwise-bit-count i) (if (< i 0) (- -1 (bit-count i)) (bit-count i)))
    (define-on-integers (bitwise-length i) (integer-length i))
    (define-on-integers (bitwise-first-bit-set i) (first-set-bit i))

    (define-on-integers (bitwise-bit-set? i position)
      (check-natural 'bitwise-bit-set? position)
      (if (fixnum? position) (bit-set? position i) (< i 0)))

    (define-on-integers (bitwise-copy-bit i position bit)
      (check-count 'bitwise-copy-bit position)
      (unless (<= 0 bit 1) (%fail 'bitwise-copy-bit "0 or 1" bit))
      (copy-bit position i (eq? bit 1)))

    (define-on-integers (bitwise-bit-field i start end)
      (check-field 'bitwise-bit-field start end)
      (bit-field i start end))

    (define-on-integers (bitwise-copy-bit-field i start end source)
      (check-field 'bitwise-copy-bit-field start end)
      (bit-field-replace i source start end))

    (define-on-integers (bitwise-arithmetic-shift i count) (arithmetic-shift i count))

    (define-on-integers (bitwise-arithmetic-shift-left i count)
      (check-natural 'bitwise-arithmetic-shift-left count)
      (arithmetic-shift i count))

    (define-on-integers (bitwise-arithmetic-shift-right i count)
      (check-natural 'bitwise-arithmetic-shift-right count)
      (arithmetic-shift i (- count)))

    (define-on-integers (bitwise-rotate-bit-field i start end count)
      (check-field 'bitwise-rotate-bit-field start end)
      (check-natural 'bitwise-rotate-bit-field count)
      (bit-field-rotate i count start end))

    (define-on-integers (bitwise-reverse-bit-field i start end)
      (check-field 'bitwise-reverse-bit-field start end)
      (bit-field-reverse i start end))))
