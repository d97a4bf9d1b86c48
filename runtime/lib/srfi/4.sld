;; Homogeneous numeric vectors. A u8vector is a bytevector and an f64vector is built in. Each of the
;; others is a record around a bytevector, with the least significant byte of an element first.
(define-library (srfi 4)
  (export u8vector? make-u8vector u8vector u8vector-length u8vector-ref u8vector-set!
          u8vector->list list->u8vector s8vector? make-s8vector s8vector s8vector-length
          s8vector-ref s8vector-set! s8vector->list list->s8vector u16vector? make-u16vector
          u16vector u16vector-length u16vector-ref u16vector-set! u16vector->list list->u16vector
          s16vector? make-s16vector s16vector s16vector-length s16vector-ref s16vector-set!
          s16vector->list list->s16vector u32vector? make-u32vector u32vector u32vector-length
          u32vector-ref u32vector-set! u32vector->list list->u32vector s32vector? make-s32vector
          s32vector s32vector-length s32vector-ref s32vector-set! s32vector->list list->s32vector
          u64vector? make-u64vector u64vector u64vector-length u64vector-ref u64vector-set!
          u64vector->list list->u64vector s64vector? make-s64vector s64vector s64vector-length
          s64vector-ref s64vector-set! s64vector->list list->s64vector f32vector? make-f32vector
          f32vector f32vector-length f32vector-ref f32vector-set! f32vector->list list->f32vector
          f64vector? make-f64vector f64vector f64vector-length f64vector-ref f64vector-set!
          f64vector->list list->f64vector)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (begin
    ;; `put!` takes the name that the user called, and then the vector, the index and the element.
    (define-syntax define-conversions
      (syntax-rules ()
        ((_ (is? expected make size get put!) from-items to-list from-list)
         (begin
           (define (from-items . items) (fill 'from-items items))
           (define (from-list items) (fill 'from-list items))
           (define (to-list v)
             (check 'to-list is? expected v)
             (do ((i (- (size v) 1) (- i 1)) (items '() (cons (get v i) items)))
                 ((< i 0) items)))
           (define (fill who items)
             (do ((v (make (%list-length who items)))
                  (i 0 (+ i 1))
                  (rest items (cdr rest)))
                 ((null? rest) v)
               (put! who v i (car rest))))))))

    (define (u8vector? x) (bytevector? x))

    (define (u8vector-length v)
      (check 'u8vector-length bytevector? "a u8vector" v)
      (bytevector-length v))

    (define (check-byte who x)
      (unless (and (fixnum? x) (<= 0 x 255)) (%fail who "a byte, from 0 to 255" x)))

    (define (check-u8-place who v i)
      (check who bytevector? "a u8vector" v)
      (unless (and (fixnum? i) (>= i 0) (< i (bytevector-length v)))
        (%fail who "an index within the u8vector" i)))

    (define make-u8vector
      (case-lambda
        ((n) (make-u8vector n 0))
        ((n fill)
         (check-count 'make-u8vector n)
         (check-byte 'make-u8vector fill)
         (make-bytevector n fill))))

    (define (u8vector-ref v i)
      (check-u8-place 'u8vector-ref v i)
      (bytevector-u8-ref v i))

    (define (u8vector-set! v i x)
      (check-u8-place 'u8vector-set! v i)
      (check-byte 'u8vector-set! x)
      (bytevector-u8-set! v i x))

    (define-conversions
      (u8vector? "a u8vector" make-u8vector u8vector-length u8vector-ref
                 (lambda (who v i x) (check-byte who x) (bytevector-u8-set! v i x)))
      u8vector u8vector->list list->u8vector)

    (define-conversions
      (f64vector? "an f64vector" make-f64vector f64vector-length f64vector-ref
                  (lambda (who v i x) (check who real? "a real number" x) (f64vector-set! v i x)))
      f64vector f64vector->list list->f64vector)

    (define-syntax define-numeric
      (syntax-rules ()
        ((_ (tag size expected) is? make length-of get put! . conversions)
         (begin
           (define type (%numeric-type 'tag))
           (define (is? x) (%record-of? x type))
           (define make
             (case-lambda
               ((n) (%make-numeric 'make type n 0))
               ((n fill) (%make-numeric 'make type n fill))))
           (define (length-of v)
             (check 'length-of is? expected v)
             (quotient (bytevector-length (%record-ref v 0)) size))
           (define (get v i) (%numeric-ref 'get type v i))
           (define (put! v i x) (%numeric-set! 'put! type v i x))
           (define-conversions
             (is? expected make length-of get (lambda (who v i x) (%numeric-set! who type v i x)))
             . conversions)))))

    (define-numeric (s8 1 "an s8vector")
      s8vector? make-s8vector s8vector-length s8vector-ref s8vector-set!
      s8vector s8vector->list list->s8vector)

    (define-numeric (u16 2 "a u16vector")
      u16vector? make-u16vector u16vector-length u16vector-ref u16vector-set!
      u16vector u16vector->list list->u16vector)

    (define-numeric (s16 2 "an s16vector")
      s16vector? make-s16vector s16vector-length s16vector-ref s16vector-set!
      s16vector s16vector->list list->s16vector)

    (define-numeric (u32 4 "a u32vector")
      u32vector? make-u32vector u32vector-length u32vector-ref u32vector-set!
      u32vector u32vector->list list->u32vector)

    (define-numeric (s32 4 "an s32vector")
      s32vector? make-s32vector s32vector-length s32vector-ref s32vector-set!
      s32vector s32vector->list list->s32vector)

    (define-numeric (u64 8 "a u64vector")
      u64vector? make-u64vector u64vector-length u64vector-ref u64vector-set!
      u64vector u64vector->list list->u64vector)

    (define-numeric (s64 8 "an s64vector")
      s64vector? make-s64vector s64vector-length s64vector-ref s64vector-set!
      s64vector s64vector->list list->s64vector)

    (define-numeric (f32 4 "an f32vector")
      f32vector? make-f32vector f32vector-length f32vector-ref f32vector-set!
      f32vector f32vector->list list->f32vector)))
