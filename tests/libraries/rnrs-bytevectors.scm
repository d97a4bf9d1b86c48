(import (rnrs) (support examples))

(define bytes (u8-list->bytevector '(#xff #xfe #xfd #xfc 4 3 2 1 0)))

;; Each accessor must agree with the one for any size, at the ends of its range too.
(define (agree size signed? get put! native-get native-put!)
  (let* ((least (if signed? (- (expt 2 (- (* 8 size) 1))) 0))
         (greatest (+ least (expt 2 (* 8 size)) -1))
         (general (if signed? bytevector-sint-ref bytevector-uint-ref))
         (b (make-bytevector 16 0)))
    (define (refuses? thunk) (guard (e ((assertion-violation? e) #t)) (thunk) #f))
    (and (for-all (lambda (n)
                    (native-put! b 8 n)
                    (and (= n (native-get b 8) (general b 8 (native-endianness) size))
                         (for-all (lambda (order)
                                    (put! b 1 n order)
                                    (= n (get b 1 order) (general b 1 order size)))
                                  '(big little))))
                  (list least (+ least 258) 1 (- greatest 1) greatest))
         (refuses? (lambda () (put! b 0 (+ greatest 1) 'big)))
         (refuses? (lambda () (native-put! b 0 (- least 1))))
         (refuses? (lambda () (native-get b 1)))
         (refuses? (lambda () (get b (- 17 size) 'little))))))

(examples
  ((let ((big 0)) (endianness big)) => big) ((make-bytevector 2 -1) => #u8(255 255))
  ((make-bytevector 1 -129) fails) ((bytevector=? bytes (bytevector-copy bytes)) => #t)
  ((after (b (make-bytevector 5)) (bytevector-fill! b 7)) => #u8(7 7 7 7 7))
  ((after (b (make-bytevector 3 0)) (bytevector-copy! bytes 4 b 1 2)) => #u8(0 4 3))
  ((bytevector-copy! bytes 8 bytes 0 2) fails) ((bytevector-s8-ref bytes 1) => -2)
  ((after (b (make-bytevector 1)) (bytevector-s8-set! b 0 -128)) => #u8(128))
  ((bytevector->u8-list #u8(1 2)) => (1 2)) ((u8-list->bytevector '(256)) fails)
  ((bytevector-uint-ref bytes 4 'big 3) => #x040302) ((bytevector-sint-ref bytes 0 'big 3) => -259)
  ((after (b (make-bytevector 3)) (bytevector-uint-set! b 0 #x010203 'little 3)) => #u8(3 2 1))
  ((after (b (make-bytevector 3)) (bytevector-sint-set! b 0 -2 'big 3)) => #u8(255 255 254))
  ((bytevector->uint-list #u8(1 0 0 1) 'big 2) => (256 1))
  ((bytevector->sint-list bytes 'big 2) fails)
  ((uint-list->bytevector '(1 2) 'little 2) => #u8(1 0 2 0))
  ((sint-list->bytevector '(128) 'big 1) fails)

  ((agree 2 #f bytevector-u16-ref bytevector-u16-set! bytevector-u16-native-ref
          bytevector-u16-native-set!) => #t)
  ((agree 2 #t bytevector-s16-ref bytevector-s16-set! bytevector-s16-native-ref
          bytevector-s16-native-set!) => #t)
  ((agree 4 #f bytevector-u32-ref bytevector-u32-set! bytevector-u32-native-ref
          bytevector-u32-native-set!) => #t)
  ((agree 4 #t bytevector-s32-ref bytevector-s32-set! bytevector-s32-native-ref
          bytevector-s32-native-set!) => #t)
  ((agree 8 #f bytevector-u64-ref bytevector-u64-set! bytevector-u64-native-ref
          bytevector-u64-native-set!) => #t)
  ((agree 8 #t bytevector-s64-ref bytevector-s64-set! bytevector-s64-native-ref
          bytevector-s64-native-set!) => #t)

  ((after (b (make-bytevector 5 0)) (bytevector-ieee-single-set! b 1 3/2 'big))
   => #u8(0 63 192 0 0))
  ((bytevector-ieee-single-ref #u8(0 0 0 192 63) 1 'little) => 1.5)
  ((bytevector-ieee-single-native-ref
     (after (b (make-bytevector 4)) (bytevector-ieee-single-native-set! b 0 0.1)) 0)
   => 0.10000000149011612)
  ((after (b (make-bytevector 8)) (bytevector-ieee-double-set! b 0 -2 'big))
   => #u8(192 0 0 0 0 0 0 0))
  ((bytevector-ieee-double-ref #u8(0 63 240 0 0 0 0 0 0) 1 'big) => 1.0)
  ((bytevector-ieee-double-native-ref
     (after (b (make-bytevector 8)) (bytevector-ieee-double-native-set! b 0 0.1)) 0) => 0.1)

  ((utf8->string #u8(97 255)) => "a\xfffd;") ((string->utf16 "\x10000;") => #u8(216 0 220 0))
  ((string->utf32 "a" 'little) => #u8(97 0 0 0)) ((utf16->string #u8(255 254 97 0) 'big) => "a")
  ((utf16->string #u8(216 0 220 0 216 0 0) 'big) => "\x10000;\xfffd;\xfffd;")
  ((utf32->string #u8(0 0 254 255 0 17 0 0) 'big #t) => "\xfeff;\xfffd;"))

(finish)
