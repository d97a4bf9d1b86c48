;; From dates to text.

(define day-names '("Sunday" "Monday" "Tuesday" "Wednesday" "Thursday" "Friday" "Saturday"))

(define month-names
  '("January" "February" "March" "April" "May" "June" "July" "August" "September" "October"
    "November" "December"))

;; The directives that stand for others.
(define (directive-template letter)
  (case letter
    ((#\c) "~a ~b ~d ~H:~M:~S~z ~Y")
    ((#\D #\x) "~m/~d/~y")
    ((#\r) "~I:~M:~S ~p")
    ((#\T #\X #\3) "~H:~M:~S")
    ((#\1) "~Y-~m-~d")
    ((#\2) "~H:~M:~S~z")
    ((#\4) "~Y-~m-~dT~H:~M:~S~z")
    ((#\5) "~Y-~m-~dT~H:~M:~S")
    (else #f)))

;; Calls `on-literal` with each plain character, and `on-directive` with each directive's letter.
(define (walk-template who template on-literal on-directive)
  (let loop ((i 0))
    (when (< i (string-length template))
      (cond ((not (char=? (string-ref template i) #\~))
             (on-literal (string-ref template i))
             (loop (+ i 1)))
            ((= (+ i 1) (string-length template)) (%fail who "a directive after each ~" template))
            (else (let ((letter (string-ref template (+ i 1))))
                    (case letter
                      ((#\~) (on-literal #\~))
                      ((#\n) (on-literal #\newline))
                      ((#\t) (on-literal #\tab))
                      (else (if (directive-template letter)
                                (walk-template who (directive-template letter) on-literal
                                               on-directive)
                                (on-directive letter))))
                    (loop (+ i 2))))))))

(define (padded n width fill)
  (let ((digits (number->string n)))
    (if (< n 0) digits (string-pad digits (max width (string-length digits)) fill))))

(define (two-digits n) (padded n 2 #\0))

;; An ISO week belongs to the year of its Thursday.
(define (iso-week d)
  (let ((thursday (+ (days-of d) (- 3 (modulo (- (date-week-day d) 1) 7)))))
    (+ 1 (quotient (- (date-year-day (utc->date (* thursday nanoseconds-a-day) 0 0)) 1) 7))))

(define (week-of-year d first-day)
  (quotient (+ (date-year-day d) 6 (- (modulo (- (date-week-day d) first-day) 7))) 7))

(define (zone-text offset)
  (let ((minutes (quotient (abs offset) 60)))
    (if (= offset 0)
        "Z"
        (string-append (if (< offset 0) "-" "+") (two-digits (quotient minutes 60))
                       (two-digits (remainder minutes 60))))))

(define (field-text d letter)
  (define (day-name) (list-ref day-names (date-week-day d)))
  (define (month-name) (list-ref month-names (- (date-month d) 1)))
  (define (clock-hour) (+ 1 (modulo (- (date-hour d) 1) 12)))
  (case letter
    ((#\a) (string-take (day-name) 3))
    ((#\A) (day-name))
    ((#\b #\h) (string-take (month-name) 3))
    ((#\B) (month-name))
    ((#\d) (two-digits (date-day d)))
    ((#\e) (padded (date-day d) 2 #\space))
    ((#\f) (let ((fraction (string-trim-right (field-text d #\N) #\0)))
             (string-append (number->string (date-second d)) "."
                            (if (string=? fraction "") "0" fraction))))
    ((#\H) (two-digits (date-hour d)))
    ((#\I) (two-digits (clock-hour)))
    ((#\j) (padded (date-year-day d) 3 #\0))
    ((#\k) (padded (date-hour d) 2 #\space))
    ((#\l) (padded (clock-hour) 2 #\space))
    ((#\m) (two-digits (date-month d)))
    ((#\M) (two-digits (date-minute d)))
    ((#\N) (padded (date-nanosecond d) 9 #\0))
    ((#\p) (if (< (date-hour d) 12) "AM" "PM"))
    ((#\s) (number->string (floor-quotient (date->utc d) billion)))
    ((#\S) (two-digits (date-second d)))
    ((#\U) (two-digits (week-of-year d 0)))
    ((#\V) (two-digits (iso-week d)))
    ((#\w) (number->string (date-week-day d)))
    ((#\W) (two-digits (week-of-year d 1)))
    ((#\y) (two-digits (modulo (date-year d) 100)))
    ((#\Y) (padded (date-year d) 4 #\0))
    ((#\z #\Z) (zone-text (date-zone-offset d)))
    (else (%fail 'date->string "a known directive" (string #\~ letter)))))

(define-procedure (date->string (d a-date) (template a-string "~c"))
  (let ((port (open-output-string)))
    (walk-template 'date->string template (lambda (c) (write-char c port))
                   (lambda (letter) (write-string (field-text d letter) port)))
    (get-output-string port)))
