;; The time objects of SRFI 19 and SRFI 170.
(define-library (junco internal times)
  (export time? a-time of-type nanoseconds->time time->nanoseconds set-time! type-of billion
          utc->tai tai->utc leap-second? read-clock)
  (import (junco primitives) (scheme base) (only (srfi 1) count) (junco internal procedures))
  (begin
    (define-record-type time
      (nanoseconds->time type nanoseconds)
      time?
      (type type-of set-type!)
      (nanoseconds time->nanoseconds set-nanoseconds!))

    (define-check a-time time? "a time")

    ;; A check, for `define-procedure`.
    (define (of-type type)
      (lambda (who x)
        (unless (and (time? x) (eq? (type-of x) type))
          (%fail who (string-append "a time of type " (symbol->string type)) x))))

    (define (set-time! time type nanoseconds)
      (set-type! time type)
      (set-nanoseconds! time nanoseconds)
      time)

    (define billion 1000000000)

    ;; The Unix time just after each leap second. TAI was 10 seconds ahead when they began, in 1972.
    (define leaps
      '(78796800 94694400 126230400 157766400 189302400 220924800 252460800 283996800 315532800
        362793600 394329600 425865600 489024000 567993600 631152000 662688000 709948800 741484800
        773020800 820454400 867715200 915148800 1136073600 1230768000 1341100800 1435708800
        1483228800))

    (define (tai-lead utc)
      (let ((second (floor-quotient utc billion)))
        (if (< second 63072000)
            0
            (* billion (+ 10 (count (lambda (leap) (<= leap second)) leaps))))))

    ;; These take and give nanoseconds. A leap second has the UTC of the second after it.
    (define (utc->tai utc) (+ utc (tai-lead utc)))
    (define (tai->utc tai) (- tai (tai-lead (- tai (tai-lead tai)))))
    (define (leap-second? tai) (= (utc->tai (tai->utc tai)) (+ tai billion)))

    ;; Monotonic time is TAI as of its first reading, and then ignores changes to the system's
    ;; clock.
    (define monotonic-origin #f)

    (define (read-clock type)
      (nanoseconds->time
       type
       (case type
         ((time-utc) (%read-clock 'real))
         ((time-tai) (utc->tai (%read-clock 'real)))
         ((time-monotonic)
          (unless monotonic-origin
            (set! monotonic-origin (- (utc->tai (%read-clock 'real)) (%read-clock 'steady))))
          (+ monotonic-origin (%read-clock 'steady)))
         ((time-process) (%read-clock 'process))
         (else (%read-clock 'thread)))))))
