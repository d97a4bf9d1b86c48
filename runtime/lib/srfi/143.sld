;; Fixnums. An argument or a result that is no fixnum is an error.
(define-library (srfi 143)
  (export fx-width fx-greatest fx-least fixnum? fx=? fx<? fx>? fx<=? fx>=? fxzero? fxpositive?
          fxnegative? fxodd? fxeven? fxmax fxmin fx+ fx- fxneg fx* fxquotient fxremainder fxabs
          fxsquare fxsqrt fx+/carry fx-/carry fx*/carry fxnot fxand fxior fxxor fxarithmetic-shift
          fxarithmetic-shift-left fxarithmetic-shift-right fxbit-count fxlength fxif fxbit-set?
          fxcopy-bit fxfirst-set-bit fxbit-field fxbit-field-rotate fxbit-field-reverse)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise)
          (only (junco internal numbers) exact-integer-sqrt)
          (only (srfi 151) bitwise-if bit-set? copy-bit first-set-bit
                bit-field bit-field-rotate bit-field-reverse))
  (begin
    (define fx-width 61)
    (define fx-greatest #xfffffffffffffff)
    (define fx-least #x-1000000000000000)

    (define-specialisers (fixnum? "a fixnum") define-fx define-fx-fold define-fx-chain)

    ;; Like `define-fx`, where the result may not fit.
    (define-syntax define-fx-narrowed
      (syntax-rules ()
        ((_ (name . parameters) . body)
         (define-fx (name . parameters)
           (let ((result (let () . body)))
             (if (fixnum? result) result (%fail 'name "a result that is a fixnum" result)))))))

    (define (check-between who least i greatest)
      (unless (<= least i greatest) (%fail who "a bit position within a fixnum" i)))

    (define (check-field who start end)
      (check-between who 0 end fx-width)
      (check-between who 0 start end))

    (define (check-divisor who j)
      (when (eq? j 0) (%fail who "a divisor other than zero" j)))

    (define-fx-chain fx=? =)
    (define-fx-chain fx<? <)
    (define-fx-chain fx>? >)
    (define-fx-chain fx<=? <=)
    (define-fx-chain fx>=? >=)

    (define-fx (fxzero? i) (zero? i))
    (define-fx (fxpositive? i) (positive? i))
    (define-fx (fxnegative? i) (negative? i))
    (define-fx (fxodd? i) (odd? i))
    (define-fx (fxeven? i) (even? i))
    (define-fx-fold (fxmax i j) i (max i j))
    (define-fx-fold (fxmin i j) i (min i j))

    (define-fx-narrowed (fx+ i j) (+ i j))
    (define-fx-narrowed (fx- i j) (- i j))
    (define-fx-narrowed (fxneg i) (- i))
    (define-fx-narrowed (fx* i j) (* i j))
    (define-fx-narrowed (fxquotient i j) (check-divisor 'fxquotient j) (quotient i j))
    (define-fx (fxremainder i j) (check-divisor 'fxremainder j) (remainder i j))
    (define-fx-narrowed (fxabs i) (abs i))
    (define-fx-narrowed (fxsquare i) (* i i))
    (define-fx (fxsqrt i) (check-count 'fxsqrt i) (exact-integer-sqrt i))

    ;; A fixnum, and how many times two to the `fx-width` must be added to it to give `n`.
    (define (split n)
      (if (fixnum? n)
          (values n 0)
          (let ((carry (arithmetic-shift (- n fx-least) (- fx-width))))
            (values (- n (arithmetic-shift carry fx-width)) carry))))

    (define-fx (fx+/carry i j k) (split (+ i j k)))
    (define-fx (fx-/carry i j k) (split (- i j k)))
    (define-fx (fx*/carry i j k) (split (+ (* i j) k)))

    (define-fx (fxnot i) (bitwise-xor i -1))
    (define-fx-fold (fxand i j) (() -1) i (bitwise-and i j))
    (define-fx-fold (fxior i j) (() 0) i (bitwise-ior i j))
    (define-fx-fold (fxxor i j) (() 0) i (bitwise-xor i j))

    (define-fx-narrowed (fxarithmetic-shift i count)
      (check-between 'fxarithmetic-shift (- fx-width) count fx-width)
      (arithmetic-shift i count))

    (define-fx-narrowed (fxarithmetic-shift-left i count)
      (check-between 'fxarithmetic-shift-left 0 count fx-width)
      (arithmetic-shift i count))

    (define-fx (fxarithmetic-shift-right i count)
      (check-count 'fxarithmetic-shift-right count)
      (arithmetic-shift i (- count)))

    (define-fx (fxbit-count i) (bit-count i))
    (define-fx (fxlength i) (integer-length i))
    (define-fx (fxif mask i j) (bitwise-if mask i j))
    (define-fx (fxbit-set? index i) (check-count 'fxbit-set? index) (bit-set? index i))
    (define-fx (fxfirst-set-bit i) (first-set-bit i))

    (define (fxcopy-bit index i set?)
      (check-count 'fxcopy-bit index)
      (check-between 'fxcopy-bit 0 index (- fx-width 1))
      (check 'fxcopy-bit fixnum? "a fixnum" i)
      (with-top-bit-as-sign (copy-bit index i set?)))

    (define-fx-narrowed (fxbit-field i start end)
      (check-field 'fxbit-field start end)
      (bit-field i start end))

    (define-fx (fxbit-field-rotate i count start end)
      (check-field 'fxbit-field-rotate start end)
      (with-top-bit-as-sign (bit-field-rotate i count start end)))

    (define-fx (fxbit-field-reverse i start end)
      (check-field 'fxbit-field-reverse start end)
      (with-top-bit-as-sign (bit-field-reverse i start end)))

    (define (with-top-bit-as-sign n)
      (let-values (((low carry) (split n))) low))))
