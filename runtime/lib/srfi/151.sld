;; Bitwise operations on exact integers.
(define-library (srfi 151)
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-eqv bitwise-nand bitwise-nor
          bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2 arithmetic-shift bit-count
          integer-length bitwise-if bit-set? copy-bit bit-swap any-bit-set? every-bit-set?
          first-set-bit bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set
          bit-field-replace bit-field-replace-same bit-field-rotate bit-field-reverse bits->list
          list->bits bits->vector vector->bits bits bitwise-fold bitwise-for-each bitwise-unfold
          make-bitwise-generator)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise))
  (begin
    (define-specialisers (exact-integer? "an exact integer") define-on-integers define-integer-fold
      define-integer-chain)

    (define (check-integer who i) (check who exact-integer? "an exact integer" i))
    (define (invert i) (bitwise-xor i -1))
    (define (ones count) (- (arithmetic-shift 1 count) 1))
    (define (merge mask i j) (bitwise-xor j (bitwise-and mask (bitwise-xor i j))))

    (define-on-integers (bitwise-not i) (invert i))
    (define-integer-fold (bitwise-eqv i j) (() -1) i (invert (bitwise-xor i j)))
    (define-on-integers (bitwise-nand i j) (invert (bitwise-and i j)))
    (define-on-integers (bitwise-nor i j) (invert (bitwise-ior i j)))
    (define-on-integers (bitwise-andc1 i j) (bitwise-and (invert i) j))
    (define-on-integers (bitwise-andc2 i j) (bitwise-and i (invert j)))
    (define-on-integers (bitwise-orc1 i j) (bitwise-ior (invert i) j))
    (define-on-integers (bitwise-orc2 i j) (bitwise-ior i (invert j)))
    (define-on-integers (bitwise-if mask i j) (merge mask i j))

    (define (bit-set? index i)
      (if (and (exact-integer? i) (fixnum? index) (<= 0 index 63)
               (<= #x-8000000000000000 i #xffffffffffffffff))
          (odd? (arithmetic-shift i (- index)))
          (%bit-set? index i)))

    (define (copy-bit index i set?)
      (check-count 'copy-bit index)
      (check-integer 'copy-bit i)
      (if (eq? (not set?) (bit-set? index i)) (bitwise-xor i (arithmetic-shift 1 index)) i))

    (define-on-integers (bit-swap first second i)
      (check-count 'bit-swap first)
      (check-count 'bit-swap second)
      (copy-bit first (copy-bit second i (bit-set? first i)) (bit-set? second i)))

    (define-on-integers (any-bit-set? wanted i) (not (zero? (bitwise-and wanted i))))
    (define-on-integers (every-bit-set? wanted i) (= wanted (bitwise-and wanted i)))
    (define-on-integers (first-set-bit i)
      (if (zero? i) -1 (integer-length (bitwise-and (invert i) (- i 1)))))

    ;; Defines a procedure whose last two arguments bound a field of bits.
    (define-syntax define-on-field
      (syntax-rules ()
        ((_ (name i ... start end) body)
         (define-on-integers (name i ... start end)
           (check-count 'name start)
           (unless (and (fixnum? end) (>= end start))
             (%fail 'name "an end no less than the start" end))
           body))))

    (define (field i start end) (bitwise-and (arithmetic-shift i (- start)) (ones (- end start))))
    (define (mask start end) (arithmetic-shift (ones (- end start)) start))
    (define (replace i new start end) (merge (mask start end) (arithmetic-shift new start) i))

    (define-on-field (bit-field i start end) (field i start end))
    (define-on-field (bit-field-any? i start end) (not (zero? (field i start end))))
    (define-on-field (bit-field-every? i start end) (zero? (field (invert i) start end)))
    (define-on-field (bit-field-clear i start end) (bitwise-and i (invert (mask start end))))
    (define-on-field (bit-field-set i start end) (bitwise-ior i (mask start end)))
    (define-on-field (bit-field-replace i source start end) (replace i source start end))
    (define-on-field (bit-field-replace-same i source start end) (merge (mask start end) source i))

    (define-on-field (bit-field-rotate i count start end)
      (if (= start end)
          i
          (let* ((width (- end start)) (count (modulo count width)) (old (field i start end)))
            (replace i
                     (bitwise-ior (arithmetic-shift old count) (arithmetic-shift old (- count width)))
                     start
                     end))))

    ;; The integer of `count` bits, for which `set?` is asked from index `from` on. Joining halves
    ;; keeps the time from growing with the square of the count.
    (define (gather set? from count)
      (if (<= count 32)
          (do ((at (- count 1) (- at 1)) (i 0 (+ i i (if (set? (+ from at)) 1 0))))
              ((< at 0) i))
          (let ((half (quotient count 2)))
            (bitwise-ior (gather set? from half)
                         (arithmetic-shift (gather set? (+ from half) (- count half)) half)))))

    (define-on-field (bit-field-reverse i start end)
      (let ((width (- end start)) (old (field i start end)))
        (replace i (gather (lambda (at) (bit-set? (- width at 1) old)) 0 width) start end)))

    (define (spread who i count)
      (check-integer who i)
      (check-count who count)
      (do ((booleans (make-vector count)) (at 0 (+ at 1)))
          ((= at count) booleans)
        (vector-set! booleans at (bit-set? at i))))

    (define (length-of who i) (check-integer who i) (integer-length i))

    (define bits->vector
      (case-lambda
        ((i) (bits->vector i (length-of 'bits->vector i)))
        ((i count) (spread 'bits->vector i count))))

    (define bits->list
      (case-lambda
        ((i) (bits->list i (length-of 'bits->list i)))
        ((i count) (vector->list (spread 'bits->list i count)))))

    (define (vector->bits booleans)
      (check-vector 'vector->bits booleans)
      (gather (lambda (at) (vector-ref booleans at)) 0 (vector-length booleans)))

    (define (list->bits booleans)
      (%list-length 'list->bits booleans)
      (vector->bits (list->vector booleans)))

    (define (bits . booleans) (list->bits booleans))

    (define (bitwise-fold proc seed i)
      (check-procedure 'bitwise-fold proc)
      (do ((end (length-of 'bitwise-fold i)) (at 0 (+ at 1)) (seed seed (proc (bit-set? at i) seed)))
          ((= at end) seed)))

    (define (bitwise-for-each proc i)
      (check-procedure 'bitwise-for-each proc)
      (do ((end (length-of 'bitwise-for-each i)) (at 0 (+ at 1)))
          ((= at end))
        (proc (bit-set? at i))))

    (define (bitwise-unfold stop? mapper successor seed)
      (check-procedure 'bitwise-unfold stop?)
      (check-procedure 'bitwise-unfold mapper)
      (check-procedure 'bitwise-unfold successor)
      (let loop ((seed seed) (reversed '()))
        (if (stop? seed)
            (let* ((booleans (list->vector reversed)) (count (vector-length booleans)))
              (gather (lambda (at) (vector-ref booleans (- count at 1))) 0 count))
            (let ((bit (mapper seed)))
              (loop (successor seed) (cons bit reversed))))))

    (define-on-integers (make-bitwise-generator i)
      (let ((at -1))
        (lambda ()
          (set! at (+ at 1))
          (bit-set? at i))))))
