(import (chezscheme))

(define libc (load-shared-object "libc.so.6"))
(define c-abs (foreign-procedure "abs" (int) int))
(define c-labs (foreign-procedure "labs" (long) long))
(define c-copysign (foreign-procedure "copysign" (double double) double))
(define c-strnlen (foreign-procedure "strnlen" (u8* size_t) size_t))
(define c-strlen (foreign-procedure "strlen" (string) size_t))

(define (nanoseconds)
  (let ((now (current-time 'time-monotonic)))
    (+ (* (time-second now) 1000000000) (time-nanosecond now))))

(include "loops.scm")
