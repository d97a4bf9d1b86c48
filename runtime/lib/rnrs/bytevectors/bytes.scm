;;; Whole bytevectors, single bytes, and integers of any size.

(define-syntax endianness
  (syntax-rules ()
    ((_ symbol) (%symbol-among endianness (big little) symbol))))

(define (native-endianness) 'little)

(define (big? who order)
  (cond ((eq? order 'big) #t)
        ((eq? order 'little) #f)
        (else (%fail who "big or little" order))))

(define-syntax check-bytes
  (syntax-rules ()
    ((_ who bytes) (check who bytevector? "a bytevector" bytes))))

(define-syntax check-place
  (syntax-rules ()
    ((_ who bytes at size)
     (begin (check-bytes who bytes)
            (unless (and (fixnum? at) (>= at 0) (<= at (- (bytevector-length bytes) size)))
              (%fail who "an index with room in the bytevector" at))))))

(define (fill-byte who fill)
  (unless (and (fixnum? fill) (<= -128 fill 255)) (%fail who "an integer from -128 to 255" fill))
  (bitwise-and fill 255))

(define make-bytevector
  (case-lambda
    ((size) (r7rs:make-bytevector size))
    ((size fill) (r7rs:make-bytevector size (fill-byte 'make-bytevector fill)))))

(define (bytevector=? a b)
  (check-bytes 'bytevector=? a)
  (check-bytes 'bytevector=? b)
  (equal? a b))

;; Each copy doubles the part that is filled.
(define (bytevector-fill! bytes fill)
  (check-bytes 'bytevector-fill! bytes)
  (let ((byte (fill-byte 'bytevector-fill! fill)) (size (bytevector-length bytes)))
    (when (> size 0) (bytevector-u8-set! bytes 0 byte))
    (do ((filled 1 (* filled 2))) ((>= filled size))
      (r7rs:bytevector-copy! bytes filled bytes 0 (min filled (- size filled))))))

(define (bytevector-copy! source from target to count)
  (check-count 'bytevector-copy! count)
  (check-place 'bytevector-copy! source from count)
  (r7rs:bytevector-copy! target to source from (+ from count)))

(define (bytevector-s8-ref bytes at)
  (check-place 'bytevector-s8-ref bytes at 1)
  (- (bitwise-xor (bytevector-u8-ref bytes at) 128) 128))

(define (bytevector-s8-set! bytes at n)
  (check-place 'bytevector-s8-set! bytes at 1)
  (unless (and (fixnum? n) (<= -128 n 127))
    (%fail 'bytevector-s8-set! "an integer from -128 to 127" n))
  (bytevector-u8-set! bytes at (bitwise-and n 255)))

;; Working by halves keeps the time from growing with the square of the size.
(define (load-unsigned bytes at size big?)
  (if (eq? size 1)
      (bytevector-u8-ref bytes at)
      (let* ((low-size (quotient size 2)) (high-size (- size low-size)))
        (+ (load-unsigned bytes (if big? (+ at high-size) at) low-size big?)
           (arithmetic-shift (load-unsigned bytes (if big? at (+ at low-size)) high-size big?)
                             (* 8 low-size))))))

(define (store-integer! bytes at size big? n)
  (if (eq? size 1)
      (bytevector-u8-set! bytes at (bitwise-and n 255))
      (let* ((low-size (quotient size 2))
             (high-size (- size low-size))
             (high (arithmetic-shift n (* -8 low-size))))
        (store-integer! bytes (if big? (+ at high-size) at) low-size big?
                        (- n (arithmetic-shift high (* 8 low-size))))
        (store-integer! bytes (if big? at (+ at low-size)) high-size big? high))))

(define (load-integer bytes at size big? signed?)
  (let ((n (load-unsigned bytes at size big?)))
    (if (and signed? (bit-set? (- (* 8 size) 1) n)) (- n (arithmetic-shift 1 (* 8 size))) n)))

(define (check-size who size)
  (unless (and (fixnum? size) (> size 0)) (%fail who "a positive exact integer as size" size)))

(define (check-fits who n size signed?)
  (unless (and (exact-integer? n)
               (if signed?
                   (< (integer-length n) (* 8 size))
                   (and (>= n 0) (<= (integer-length n) (* 8 size)))))
    (%fail who "an exact integer that fits its size" n)))

(define (integers->bytevector who items big? size signed?)
  (check-size who size)
  (let ((total (* size (%list-length who items))))
    (check who fixnum? "a size that a bytevector can have" total)
    (do ((bytes (r7rs:make-bytevector total)) (rest items (cdr rest)) (at 0 (+ at size)))
        ((null? rest) bytes)
      (check-fits who (car rest) size signed?)
      (store-integer! bytes at size big? (car rest)))))

(define (bytevector->integers who bytes big? size signed?)
  (check-bytes who bytes)
  (check-size who size)
  (unless (zero? (remainder (bytevector-length bytes) size))
    (%fail who "a size that divides the bytevector's length" size))
  (do ((at (- (bytevector-length bytes) size) (- at size))
       (items '() (cons (load-integer bytes at size big? signed?) items)))
      ((< at 0) items)))

(define (bytevector->u8-list bytes) (bytevector->integers 'bytevector->u8-list bytes #f 1 #f))
(define (u8-list->bytevector items) (integers->bytevector 'u8-list->bytevector items #f 1 #f))

(define-syntax define-any-size
  (syntax-rules ()
    ((_ signed? get put! to-list from-list)
     (begin
       (define (get bytes at order size)
         (check-size 'get size)
         (check-place 'get bytes at size)
         (load-integer bytes at size (big? 'get order) signed?))
       (define (put! bytes at n order size)
         (check-size 'put! size)
         (check-place 'put! bytes at size)
         (check-fits 'put! n size signed?)
         (store-integer! bytes at size (big? 'put! order) n))
       (define (to-list bytes order size)
         (bytevector->integers 'to-list bytes (big? 'to-list order) size signed?))
       (define (from-list items order size)
         (integers->bytevector 'from-list items (big? 'from-list order) size signed?))))))

(define-any-size #f bytevector-uint-ref bytevector-uint-set! bytevector->uint-list
  uint-list->bytevector)

(define-any-size #t bytevector-sint-ref bytevector-sint-set! bytevector->sint-list
  sint-list->bytevector)
