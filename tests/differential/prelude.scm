(define tick 0)
(define total 0)
(define count 0)
(define table (vector 1 2.5 -3 4))
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y set-point-y!))
(define origin (make-point 0 0))
(define setting (make-parameter 5))

(define (limit x)
  (cond ((inexact? x) x)
        ((exact-integer? x) (if (< -1000000000000000000000000 x 1000000000000000000000000) x 7))
        ((real? x) (if (< (+ (abs (numerator x)) (denominator x)) 1000) x 1/7))
        (else 11)))

;; Vectors for loops to work on. `run` prints a checksum of them.
(define bytes (make-bytevector 70))
(define other-bytes (make-bytevector 70))
(define shorts (make-s16vector 70))
(define words (make-u32vector 70))
(define singles (make-f32vector 70))
(define doubles (make-f64vector 70))
(define cells (make-vector 70))
(define other-cells (make-vector 70))

(define (reset-vectors!)
  (do ((i 0 (+ i 1))) ((= i 70))
    (bytevector-u8-set! bytes i (modulo (* i 37) 256))
    (bytevector-u8-set! other-bytes i (- 255 i))
    (vector-set! cells i (modulo (* i 11) 17))
    (vector-set! other-cells i (- 30 i))
    (s16vector-set! shorts i (* (- i 35) 900))
    (u32vector-set! words i (* i 61356675))
    (f32vector-set! singles i (/ i 3.0))
    (f64vector-set! doubles i (- (/ i 7.0) 4))))

(define (checksums)
  (do ((i 0 (+ i 1))
       (exact-sum 0 (modulo (+ (* exact-sum 31) (bytevector-u8-ref bytes i) (* 3 (bytevector-u8-ref other-bytes i))
                               (s16vector-ref shorts i) (u32vector-ref words i))
                            1000003))
       (float-sum 0.0 (+ (* float-sum 0.75) (f32vector-ref singles i) (f64vector-ref doubles i))))
      ((= i 70) (list exact-sum float-sum cells other-cells))))

(define (u32 x) (bitwise-and x #xffffffff))
(define (u64 x) (bitwise-and x #xffffffffffffffff))
(define (word-of-round) (u64 (* (+ tick count) #x9e3779b97f4a7c15)))

;; The continuation of the latest definition that is to run again.
(define again #f)

(define (redefined x) (* x 2))

(define (as-integer x) (cast x Integer))
(define (scale-typed [factor : Float] [n : Integer]) : Real (* factor n))
(define (sum-typed [v : (Vectorof Integer)]) : Integer (+ (vector-ref v 0) (vector-ref v 1)))

(define (first-few items) (if (> (length items) 3) (list (car items) (cadr items)) items))
(define (fold-left f sum items) (if (pair? items) (fold-left f (f sum (car items)) (cdr items)) sum))
(define (repeat n f x) (if (= n 0) x (repeat (- n 1) f (f x))))
(define (compose f g) (lambda (x) (f (g x))))
(define (both x) (if (< tick 20) (values x tick) (values tick x)))

;; Hides a value from the compiler.
(define (opaque x) (set! hidden x) hidden)
(define hidden #f)

(define (note x)
  (cond ((error-object? x) (write (error-object-message x)) (for-each note (error-object-irritants x)))
        ((procedure? x) (write 'procedure))
        (else (write x)))
  (write-char #\space))

;; The first rounds are tame, so that code is compiled for a profile that later rounds break.
(define (argument tame)
  (set! count (+ count 1))
  (if (< tick 30)
      tame
      (vector-ref '#(1152921504606846975 -1152921504606846976 0.5 0 -1 1152921504606846976 -0.0 2/3 x 6 1e30)
                  (modulo count 11))))

(define (run procedure)
  (set! total 0)
  (vector-copy! table 0 '#(1 2.5 -3 4))
  (set-point-x! origin 0)
  (set-point-y! origin 0)
  (reset-vectors!)
  (do ((round 0 (+ round 1))) ((= round 40))
    (set! tick round)
    (note (guard (problem (#t problem)) (procedure (argument (- round 9)) (argument (modulo (* round 7) 5)))))
    (for-each note (list total table (point-x origin) (point-y origin)))
    (newline))
  (note (checksums)))
