;; Times, their arithmetic, and the conversions among their scales.

(define time-duration 'time-duration)
(define time-monotonic 'time-monotonic)
(define time-process 'time-process)
(define time-tai 'time-tai)
(define time-thread 'time-thread)
(define time-utc 'time-utc)

(define (clock? x) (memq x '(time-utc time-tai time-monotonic time-process time-thread)))
(define (type? x) (or (clock? x) (eq? x 'time-duration)))
(define-check a-clock clock? "the type of a clock, such as time-utc")
(define-check a-type type? "a type of time, such as time-utc")

(define-procedure (current-time (type a-clock time-utc)) (read-clock type))
(define-procedure (time-resolution (type a-clock time-utc)) 1)

(define-procedure (make-time (type a-type) (nanosecond an-integer) (second an-integer))
  (nanoseconds->time type (+ (* second billion) nanosecond)))

;; Both parts of a negative time are negative.
(define-procedure (time-type (t a-time)) (type-of t))
(define-procedure (time-second (t a-time)) (quotient (time->nanoseconds t) billion))
(define-procedure (time-nanosecond (t a-time)) (remainder (time->nanoseconds t) billion))
(define-procedure (copy-time (t a-time)) (nanoseconds->time (type-of t) (time->nanoseconds t)))

(define (set-parts! t type second nanosecond)
  (set-time! t type (+ (* second billion) nanosecond))
  (if #f #f))

(define-procedure (set-time-type! (t a-time) (type a-type))
  (set-parts! t type (time-second t) (time-nanosecond t)))

(define-procedure (set-time-second! (t a-time) (second an-integer))
  (set-parts! t (type-of t) second (time-nanosecond t)))

(define-procedure (set-time-nanosecond! (t a-time) (nanosecond an-integer))
  (set-parts! t (type-of t) (time-second t) nanosecond))

(define (gap who a b)
  (a-time who a)
  ((of-type (type-of a)) who b)
  (- (time->nanoseconds a) (time->nanoseconds b)))

(define (time=? a b) (= (gap 'time=? a b) 0))
(define (time<? a b) (< (gap 'time<? a b) 0))
(define (time>? a b) (> (gap 'time>? a b) 0))
(define (time<=? a b) (<= (gap 'time<=? a b) 0))
(define (time>=? a b) (>= (gap 'time>=? a b) 0))

;; Defines a procedure that makes a time, and its twin that stores that in its first argument.
(define-syntax define-twins
  (syntax-rules ()
    ((_ (who fresh reusing) ((t check) parameter ...) type nanoseconds)
     (begin
       (define-procedure ((who fresh) (t check) parameter ...) (nanoseconds->time type nanoseconds))
       (define-procedure ((who reusing) (t check) parameter ...) (set-time! t type nanoseconds))))))

(define-twins (who time-difference time-difference!) ((a a-time) b) time-duration (gap who a b))

(define-twins (who add-duration add-duration!) ((t a-time) (span (of-type time-duration)))
  (type-of t) (+ (time->nanoseconds t) (time->nanoseconds span)))

(define-twins (who subtract-duration subtract-duration!) ((t a-time) (span (of-type time-duration)))
  (type-of t) (- (time->nanoseconds t) (time->nanoseconds span)))

;; Monotonic time has the scale of TAI.
(define (rescale nanoseconds from to)
  (cond ((eq? (eq? from time-utc) (eq? to time-utc)) nanoseconds)
        ((eq? to time-utc) (tai->utc nanoseconds))
        (else (utc->tai nanoseconds))))

(define-syntax define-rescalings
  (syntax-rules ()
    ((_ (from to fresh reusing) ...)
     (begin (define-twins (who fresh reusing) ((t (of-type from)))
              to (rescale (time->nanoseconds t) from to))
            ...))))

(define-rescalings
  (time-utc time-tai time-utc->time-tai time-utc->time-tai!)
  (time-utc time-monotonic time-utc->time-monotonic time-utc->time-monotonic!)
  (time-tai time-utc time-tai->time-utc time-tai->time-utc!)
  (time-tai time-monotonic time-tai->time-monotonic time-tai->time-monotonic!)
  (time-monotonic time-utc time-monotonic->time-utc time-monotonic->time-utc!)
  (time-monotonic time-tai time-monotonic->time-tai time-monotonic->time-tai!))
