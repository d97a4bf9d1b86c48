(import (scheme base) (srfi 19) (only (srfi 170) set-environment-variable!) (support examples))

(define (parts t) (list (time-type t) (time-second t) (time-nanosecond t)))
(define (utc seconds) (make-time time-utc 0 seconds))
(define (iso d) (date->string d "~4"))
(define span (make-time time-duration 750000000 1))
(define leap-day (make-date 120000000 5 4 15 29 2 2024 -18000))
(define leap-second (make-date 0 60 59 23 31 12 2016 0))

(examples
  ((map (lambda (type) (time? (current-time type)))
        (list time-tai time-monotonic time-process time-thread))
   => (#t #t #t #t))
  ((time-resolution) => 1) ((current-time time-duration) fails) ((date? (current-date 0)) => #t)
  ((round (- (current-julian-day) 1/2 (current-modified-julian-day))) => 2400000)
  ((parts (after (t (copy-time span))
            (begin (set-time-type! t time-tai) (set-time-second! t 2) (set-time-nanosecond! t 3))))
   => (time-tai 2 3))
  ((map (lambda (test) (test (utc 1) (utc 2))) (list time<? time<=? time=? time>=? time>?))
   => (#t #t #f #f #f))
  ((time<? span (utc 1)) fails) ((add-duration span (utc 1)) fails)
  ((map parts
        (list (add-duration span span) (add-duration! (utc 1) span) (subtract-duration (utc 2) span)
              (subtract-duration! (utc 0) span) (time-difference (utc 1) (utc 3))
              (time-difference! (utc 3) (utc 1))))
   => ((time-duration 3 500000000) (time-utc 2 750000000) (time-utc 0 250000000)
       (time-utc -1 -750000000)
       (time-duration -2 0) (time-duration 2 0))))

(define (chain value . steps)
  (if (null? steps) value (apply chain ((car steps) value) (cdr steps))))

(examples
  ((map (lambda (field) (field leap-day))
        (list date-nanosecond date-second date-minute date-hour date-day date-month date-year
              date-zone-offset
              date-year-day date-week-day))
   => (120000000 5 4 15 29 2 2024 -18000 60 4))
  ((date-week-number leap-day 0) => 7) ((make-date 0 0 0 0 29 2 2023 0) fails)
  ((parts (date->time-utc leap-day)) => (time-utc 1709237045 120000000))
  ((time-second (time-utc->time-tai (utc 1709237045))) => 1709237082)
  ((iso (time-tai->date (date->time-tai leap-second) 0)) => "2016-12-31T23:59:60Z")
  ((iso (time-monotonic->date (date->time-monotonic leap-day) 3600)) => "2024-02-29T21:04:05+0100")
  ((iso (time-utc->date (utc -1) 0)) => "1969-12-31T23:59:59Z")
 ((iso (julian-day->date 0 0)) => "-4713-11-24T12:00:00Z")
  ((date->julian-day (make-date 0 0 0 12 1 1 2000 0)) => 2451545)
  ((date->modified-julian-day (modified-julian-day->date 0.5 60)) => 1/2)
  ((chain (utc 1000000000) time-utc->time-tai! time-tai->time-monotonic time-monotonic->time-tai
          time-tai->time-utc
          time-utc->time-monotonic time-monotonic->time-utc time-utc->time-monotonic!
          time-monotonic->time-tai!
          time-tai->time-monotonic! time-monotonic->time-utc! time-utc->time-tai time-tai->time-utc!
          time-utc->julian-day julian-day->time-tai time-tai->julian-day julian-day->time-monotonic
          time-monotonic->julian-day julian-day->time-utc time-utc->modified-julian-day
          modified-julian-day->time-tai
          time-tai->modified-julian-day modified-julian-day->time-monotonic
          time-monotonic->modified-julian-day
          modified-julian-day->time-utc parts)
   => (time-utc 1000000000 0)))

(set-environment-variable! "TZ" "EST5EDT,M3.2.0,M11.1.0")

(examples
  ((date->string leap-day) => "Thu Feb 29 15:04:05-0500 2024")
  ((date->string leap-day "~A ~B ~D ~e ~f ~j ~k ~l ~N ~r ~s ~U ~V ~w ~W~~~n")
   => "Thursday February 02/29/24 29 5.12 060 15  3 120000000 03:04:05 PM 1709237045 08 09 4 09~\n")
  ((date->string (make-date 0 0 0 0 1 1 2021 0) "~V") => "53") ((date->string leap-day "~q") fails)
  ((iso (string->date "Thu, 29 feb 2024 15:04 +05:30" "~a, ~d ~b ~Y ~H:~M ~z"))
   => "2024-02-29T15:04:00+0530")
  ((iso (string->date "20240701" "~Y~m~d")) => "2024-07-01T00:00:00-0400")
  ((iso (time-utc->date (utc 0))) => "1969-12-31T19:00:00-0500")
  ((string->date "2023-02-29" "~1") fails) ((string->date "2023/02/01" "~1") fails))

(finish)
