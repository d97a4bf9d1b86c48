;;; Integers and floats of two, four and eight bytes.
;;;
;;; `%packed-ref` and `%packed-set!` check their arguments, and compile to the loads and stores of
;;; SRFI 4's vectors. They use the machine's own order, which is little-endian.

(define-syntax define-accessors
  (syntax-rules ()
    ((_ (tag size reverse-bytes!) get put! native-get native-put!)
     (begin
       (define type (%numeric-type 'tag))
       (define (get bytes at order)
         (let ((x (%packed-ref 'get type bytes at)))
           (if (big? 'get order) (load-big tag size type bytes at) x)))
       (define (put! bytes at x order)
         (let ((reverses? (big? 'put! order)))
           (%packed-set! 'put! type bytes at x)
           (when reverses? (reverse-bytes! bytes at))))
       (define (native-get bytes at)
         (check-aligned 'native-get at size)
         (%packed-ref 'native-get type bytes at))
       (define (native-put! bytes at x)
         (check-aligned 'native-put! at size)
         (%packed-set! 'native-put! type bytes at x))))))

(define-syntax check-aligned
  (syntax-rules ()
    ((_ who at size)
     (unless (and (fixnum? at) (eq? (bitwise-and at (- size 1)) 0))
       (%fail who "an index that is a multiple of the size" at)))))

(define (big-16 bytes at)
  (+ (* (bytevector-u8-ref bytes at) #x100) (bytevector-u8-ref bytes (+ at 1))))

(define (big-32 bytes at) (+ (* (big-16 bytes at) #x10000) (big-16 bytes (+ at 2))))

(define (signed n half) (- (bitwise-xor n half) half))

;; Integers are put together from their bytes. A float needs a reversed copy.
(define-syntax load-big
  (syntax-rules (u16 s16 u32 s32 u64 s64)
    ((_ u16 size type bytes at) (big-16 bytes at))
    ((_ s16 size type bytes at) (signed (big-16 bytes at) #x8000))
    ((_ u32 size type bytes at) (big-32 bytes at))
    ((_ s32 size type bytes at) (signed (big-32 bytes at) #x80000000))
    ((_ u64 size type bytes at) (+ (* (big-32 bytes at) #x100000000) (big-32 bytes (+ at 4))))
    ((_ s64 size type bytes at)
     (+ (* (signed (big-32 bytes at) #x80000000) #x100000000) (big-32 bytes (+ at 4))))
    ((_ float size type bytes at)
     (let ((copy (make-bytevector size)))
       (do ((i 0 (+ i 1))) ((= i size) (%packed-ref 'float type copy 0))
         (bytevector-u8-set! copy i (bytevector-u8-ref bytes (- (+ at size) i 1))))))))

(define (swap-bytes! bytes i j)
  (let ((byte (bytevector-u8-ref bytes i)))
    (bytevector-u8-set! bytes i (bytevector-u8-ref bytes j))
    (bytevector-u8-set! bytes j byte)))

(define (reverse-2! bytes at) (swap-bytes! bytes at (+ at 1)))
(define (reverse-4! bytes at) (swap-bytes! bytes at (+ at 3)) (reverse-2! bytes (+ at 1)))

(define (reverse-8! bytes at)
  (swap-bytes! bytes at (+ at 7))
  (swap-bytes! bytes (+ at 1) (+ at 6))
  (reverse-4! bytes (+ at 2)))

(define-accessors (u16 2 reverse-2!)
  bytevector-u16-ref bytevector-u16-set! bytevector-u16-native-ref bytevector-u16-native-set!)

(define-accessors (s16 2 reverse-2!)
  bytevector-s16-ref bytevector-s16-set! bytevector-s16-native-ref bytevector-s16-native-set!)

(define-accessors (u32 4 reverse-4!)
  bytevector-u32-ref bytevector-u32-set! bytevector-u32-native-ref bytevector-u32-native-set!)

(define-accessors (s32 4 reverse-4!)
  bytevector-s32-ref bytevector-s32-set! bytevector-s32-native-ref bytevector-s32-native-set!)

(define-accessors (u64 8 reverse-8!)
  bytevector-u64-ref bytevector-u64-set! bytevector-u64-native-ref bytevector-u64-native-set!)

(define-accessors (s64 8 reverse-8!)
  bytevector-s64-ref bytevector-s64-set! bytevector-s64-native-ref bytevector-s64-native-set!)

(define-accessors (f32 4 reverse-4!)
  bytevector-ieee-single-ref bytevector-ieee-single-set! bytevector-ieee-single-native-ref
  bytevector-ieee-single-native-set!)

(define-accessors (f64 8 reverse-8!)
  bytevector-ieee-double-ref bytevector-ieee-double-set! bytevector-ieee-double-native-ref
  bytevector-ieee-double-native-set!)
