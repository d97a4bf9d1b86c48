;; Dates and Julian days. Conversions go through UTC, in nanoseconds since 1970.

(define-record-type date
  (new-date year month day hour minute second nanosecond zone-offset)
  date?
  (year date-year)
  (month date-month)
  (day date-day)
  (hour date-hour)
  (minute date-minute)
  (second date-second)
  (nanosecond date-nanosecond)
  (zone-offset date-zone-offset))

(define-check a-date date? "a date")

(define (offset? x) (and (fixnum? x) (<= -86400 x 86400)))
(define (offset-or-false? x) (or (not x) (offset? x)))
(define-check an-offset offset-or-false? "a zone's offset in seconds, of at most a day")

;; Days since 1970. Counting years from March puts the leap day last.
(define (day-number year month day)
  (let ((year (if (< month 3) (- year 1) year)) (month (modulo (- month 3) 12)))
    (+ (* 365 year) (floor-quotient year 4) (- (floor-quotient year 100)) (floor-quotient year 400)
       (quotient (+ (* 153 month) 2) 5) day -719469)))

(define (month-length year month)
  (if (= month 12) 31 (- (day-number year (+ month 1) 1) (day-number year month 1))))

(define (checked-date who nanosecond second minute hour day month year offset)
  (define (check-field value least most expected)
    (unless (and (fixnum? value) (<= least value most)) (%fail who expected value)))
  (check-field nanosecond 0 (- billion 1) "a nanosecond from 0 to 999999999")
  (check-field second 0 60 "a second from 0 to 60")
  (check-field minute 0 59 "a minute from 0 to 59")
  (check-field hour 0 23 "an hour from 0 to 23")
  (check-field month 1 12 "a month from 1 to 12")
  (an-integer who year)
  (check-field day 0 (month-length year month) "a day of that month")
  (check-field offset -86400 86400 "a zone's offset in seconds, of at most a day")
  (new-date year month day hour minute second nanosecond offset))

(define (make-date nanosecond second minute hour day month year offset)
  (checked-date 'make-date nanosecond second minute hour day month year offset))

(define (days-of d) (day-number (date-year d) (date-month d) (date-day d)))

(define (date->utc d)
  (+ (date-nanosecond d)
     (* billion (+ (* 86400 (days-of d)) (* 3600 (date-hour d)) (* 60 (date-minute d))
                   (date-second d) (- (date-zone-offset d))))))

(define (local-offset utc)
  (let ((second (floor-quotient utc billion))) (if (fixnum? second) (%zone-offset second) 0)))

;; With no offset, it is the local zone's at that time.
(define (utc->date utc offset extra-second)
  (let*-values (((offset) (or offset (local-offset utc)))
                ((seconds nanosecond) (floor/ utc billion))
                ((days seconds) (floor/ (+ seconds offset) 86400)))
    ;; The estimate of the year is never too low.
    (let* ((year (do ((year (+ 1971 (floor-quotient (* days 400) 146097)) (- year 1)))
                     ((<= (day-number year 1 1) days) year)))
           (month (do ((month 12 (- month 1))) ((<= (day-number year month 1) days) month))))
      (new-date year month (- days (day-number year month 0)) (quotient seconds 3600)
                (remainder (quotient seconds 60) 60) (+ (remainder seconds 60) extra-second)
                nanosecond offset))))

(define (time->date t offset)
  (let ((nanoseconds (time->nanoseconds t)))
    (cond ((eq? (type-of t) time-utc) (utc->date nanoseconds offset 0))
          ((leap-second? nanoseconds) (utc->date (- (tai->utc nanoseconds) billion) offset 1))
          (else (utc->date (tai->utc nanoseconds) offset 0)))))

(define (date->time d type)
  (let ((leap (if (= (date-second d) 60) billion 0)))
    (nanoseconds->time type (+ (rescale (- (date->utc d) leap) time-utc type) leap))))

(define-procedure (current-date (offset an-offset #f)) (time->date (current-time) offset))

(define-procedure (date-year-day (d a-date)) (- (days-of d) (day-number (date-year d) 1 0)))
(define-procedure (date-week-day (d a-date)) (modulo (+ (days-of d) 4) 7))

(define-procedure (date-week-number (d a-date) (first-day an-integer))
  (let ((week-start (- (date-year-day d) (modulo (- (date-week-day d) first-day) 7))))
    (quotient (max 0 (- week-start 1)) 7)))

;; `epoch` is the count of days at the start of 1970.
(define nanoseconds-a-day (* 86400 billion))
(define julian-epoch 4881175/2)
(define modified-epoch 40587)

(define (utc->days utc epoch) (+ epoch (/ utc nanoseconds-a-day)))
(define (days->utc days epoch) (round (* (- (exact days) epoch) nanoseconds-a-day)))
(define-check a-day-count rational? "a finite real number")

(define-syntax define-day-count
  (syntax-rules ()
    ((_ epoch current from-date to-date (type from-time to-time) ...)
     (begin
       (define (current) (utc->days (time->nanoseconds (current-time)) epoch))
       (define-procedure (from-date (d a-date)) (utc->days (date->utc d) epoch))
       (define-procedure (to-date (days a-day-count) (offset an-offset #f))
         (utc->date (days->utc days epoch) offset 0))
       (define-procedure (from-time (t (of-type type)))
         (utc->days (rescale (time->nanoseconds t) type time-utc) epoch))
       ...
       (define-procedure (to-time (days a-day-count))
         (nanoseconds->time type (rescale (days->utc days epoch) time-utc type)))
       ...))))

(define-day-count julian-epoch current-julian-day date->julian-day julian-day->date
  (time-utc time-utc->julian-day julian-day->time-utc)
  (time-tai time-tai->julian-day julian-day->time-tai)
  (time-monotonic time-monotonic->julian-day julian-day->time-monotonic))

(define-day-count modified-epoch current-modified-julian-day
  date->modified-julian-day modified-julian-day->date
  (time-utc time-utc->modified-julian-day modified-julian-day->time-utc)
  (time-tai time-tai->modified-julian-day modified-julian-day->time-tai)
  (time-monotonic time-monotonic->modified-julian-day modified-julian-day->time-monotonic))

(define-syntax define-date-conversions
  (syntax-rules ()
    ((_ (type to-date from-date) ...)
     (begin (define-procedure (to-date (t (of-type type)) (offset an-offset #f))
              (time->date t offset))
            ...
            (define-procedure (from-date (d a-date)) (date->time d type))
            ...))))

(define-date-conversions
  (time-utc time-utc->date date->time-utc)
  (time-tai time-tai->date date->time-tai)
  (time-monotonic time-monotonic->date date->time-monotonic))
