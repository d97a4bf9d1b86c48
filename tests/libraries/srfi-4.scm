(import (scheme base) (scheme read) (scheme write) (srfi 4) (srfi 69) (support examples))

(define (written x)
  (let ((port (open-output-string)))
    (write x port)
    (get-output-string port)))

(define (parsed text) (read (open-input-string text)))

;; One type, with a literal of its two extremes and the values that it must refuse.
(define-syntax numeric
  (syntax-rules ()
    ((_ (is? make of size get put! ->list list->) literal (low high) (refused ...))
     (examples
       ((map is? (list 'literal '#(1) 1)) => (#t #f #f))
       ((of low high) => literal) ((list-> '(low high)) => literal)
       ((->list 'literal) => (low high))
       ((->list (make 2 high)) => (high high)) ((size (make 3)) => 3) ((size (of)) => 0)
       ((get 'literal 1) => high) ((after (v (make 2 low)) (put! v 1 high)) => literal)
       ((parsed (written 'literal)) => literal)
       ((make -1) fails) ((size '#(1)) fails) ((->list 1) fails) ((list-> '(1 . 2)) fails)
       ((get 'literal 2) fails) ((get 'literal -1) fails) ((get '#(1) 0) fails)
       ((put! (make 1) 1 low) fails) ((make 1000000000000000000) fails "out of memory")
       ((put! (make 1) 0 'refused) fails) ... ((make 1 'refused) fails) ...
       ((of 'refused) fails) ... ((list-> '(refused)) fails) ...))))

(numeric (u8vector? make-u8vector u8vector u8vector-length u8vector-ref u8vector-set!
          u8vector->list list->u8vector)
         #u8(0 255) (0 255)
         (-1 256 1.0))
(numeric (s8vector? make-s8vector s8vector s8vector-length s8vector-ref s8vector-set!
          s8vector->list list->s8vector)
         #s8(-128 127) (-128 127)
         (-129 128 1.0))
(numeric (u16vector? make-u16vector u16vector u16vector-length u16vector-ref u16vector-set!
          u16vector->list list->u16vector)
         #u16(0 65535) (0 65535)
         (-1 65536 1.0))
(numeric (s16vector? make-s16vector s16vector s16vector-length s16vector-ref s16vector-set!
          s16vector->list list->s16vector)
         #s16(-32768 32767) (-32768 32767)
         (-32769 32768 1.0))
(numeric (u32vector? make-u32vector u32vector u32vector-length u32vector-ref u32vector-set!
          u32vector->list list->u32vector)
         #u32(0 4294967295) (0 4294967295)
         (-1 4294967296 1.0))
(numeric (s32vector? make-s32vector s32vector s32vector-length s32vector-ref s32vector-set!
          s32vector->list list->s32vector)
         #s32(-2147483648 2147483647) (-2147483648 2147483647)
         (-2147483649 2147483648 1.0))
(numeric (u64vector? make-u64vector u64vector u64vector-length u64vector-ref u64vector-set!
          u64vector->list list->u64vector)
         #u64(0 18446744073709551615) (0 18446744073709551615)
         (-1 18446744073709551616 1.0))
(numeric (s64vector? make-s64vector s64vector s64vector-length s64vector-ref s64vector-set!
          s64vector->list list->s64vector)
         #s64(-9223372036854775808 9223372036854775807) (-9223372036854775808 9223372036854775807)
         (-9223372036854775809 9223372036854775808 1.0))
(numeric (f32vector? make-f32vector f32vector f32vector-length f32vector-ref f32vector-set!
          f32vector->list list->f32vector)
         #f32(-0.25 +inf.0) (-0.25 +inf.0)
         (+i a))
(numeric (f64vector? make-f64vector f64vector f64vector-length f64vector-ref f64vector-set!
          f64vector->list list->f64vector)
         #f64(0.1 1e300) (0.1 1e300)
         (+i a))

(examples
  ((bytevector? (u8vector 1)) => #t) ((equal? #s8(1) #u8(1)) => #f) ((s16vector? #u16(1)) => #f)
  ((f32vector-ref (f32vector 0.1) 0) => 0.10000000149011612) ((f64vector 1 1/2) => #f64(1.0 0.5))
  ((written (list #s16(-1 2) #f64())) => "(#s16(-1 2) #f64())")
  ((= (hash (s32vector 1 2)) (hash (s32vector 1 2))) => #t)
  ((parsed "#s8(128)") fails "from -128 to 127"))

(finish)
