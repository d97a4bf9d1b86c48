;; What means the same in SRFI 143 is the same procedure.
(define-library (rnrs arithmetic fixnums)
  (export fixnum? fixnum-width least-fixnum greatest-fixnum fx=? fx>? fx<? fx>=? fx<=? fxzero?
          fxpositive? fxnegative? fxodd? fxeven? fxmax fxmin fx+ fx* fx-
          fxdiv-and-mod fxdiv fxmod fxdiv0-and-mod0 fxdiv0 fxmod0 fx+/carry fx-/carry fx*/carry
          fxnot fxand fxior fxxor fxif fxbit-count fxlength fxfirst-bit-set fxbit-set?
          fxcopy-bit fxbit-field fxcopy-bit-field fxarithmetic-shift
          fxarithmetic-shift-left fxarithmetic-shift-right fxrotate-bit-field fxreverse-bit-field)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise) (junco internal rnrs division)
          (rename (except (srfi 143) fxbit-count fxbit-set? fxcopy-bit) (fx- difference))
          (only (srfi 151) bit-field-replace bit-field-reverse bit-field-rotate bit-set? copy-bit
                first-set-bit))
  (begin
    (define (fixnum-width) fx-width)
    (define (least-fixnum) fx-least)
    (define (greatest-fixnum) fx-greatest)

    (define-specialisers (fixnum? "a fixnum") define-fx define-fx-fold define-fx-chain)

    (define-syntax narrowed
      (syntax-rules ()
        ((_ who expression)
         (let ((result expression))
           (if (fixnum? result) result (%fail who "a result that is a fixnum" result))))))

    (define fx-
      (case-lambda
        ((i j) (difference i j))
        ((i) (difference 0 i))))

    (define-syntax define-division
      (syntax-rules ()
        ((_ (name i j) body)
         (define-fx (name i j)
           (when (eq? j 0) (%fail 'name "a divisor other than zero" j))
           body))))

    (define-division (fxdiv i j) (narrowed 'fxdiv (integer-div i j)))
    (define-division (fxmod i j) (integer-mod i j))
    (define-division (fxdiv0 i j) (narrowed 'fxdiv0 (centred-div integer-div integer-mod i j)))
    (define-division (fxmod0 i j) (centred-mod integer-mod i j))

    (define-division (fxdiv-and-mod i j)
      (values (narrowed 'fxdiv-and-mod (integer-div i j)) (integer-mod i j)))

    (define-division (fxdiv0-and-mod0 i j)
      (values (narrowed 'fxdiv0-and-mod0 (centred-div integer-div integer-mod i j))
              (centred-mod integer-mod i j)))

    (define (check-position who position)
      (unless (< -1 position fx-width) (%fail who "a bit position within a fixnum" position)))

    (define (check-field who start end)
      (check-position who start)
      (check-position who end)
      (when (> start end) (%fail who "an end no less than the start" end)))

    (define-fx (fxbit-count i) (if (< i 0) (- -1 (bit-count i)) (bit-count i)))
    (define-fx (fxfirst-bit-set i) (first-set-bit i))
    (define-fx (fxbit-set? i position) (check-count 'fxbit-set? position) (bit-set? position i))

    (define-fx (fxcopy-bit i position bit)
      (check-position 'fxcopy-bit position)
      (unless (<= 0 bit 1) (%fail 'fxcopy-bit "0 or 1" bit))
      (narrowed 'fxcopy-bit (copy-bit position i (eq? bit 1))))

    (define-fx (fxcopy-bit-field i start end source)
      (check-field 'fxcopy-bit-field start end)
      (bit-field-replace i source start end))

    (define-fx (fxrotate-bit-field i start end count)
      (check-field 'fxrotate-bit-field start end)
      (check-position 'fxrotate-bit-field count)
      (bit-field-rotate i count start end))

    (define-fx (fxreverse-bit-field i start end)
      (check-field 'fxreverse-bit-field start end)
      (bit-field-reverse i start end))))
