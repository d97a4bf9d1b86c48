(import (scheme base) (scheme write) (scheme time) (junco foreign))

(define libc (foreign-library "libc.so.6"))
(define c-abs (foreign-procedure libc "abs" (int) int))
(define c-labs (foreign-procedure libc "labs" (long) long))
(define c-copysign (foreign-procedure libc "copysign" (double double) double))
(define c-strnlen (foreign-procedure libc "strnlen" (pointer size_t) size_t))
(define c-strlen (foreign-procedure libc "strlen" (string) size_t))

(define (nanoseconds) (/ (* (current-jiffy) 1000000000) (jiffies-per-second)))

(include "loops.scm")
