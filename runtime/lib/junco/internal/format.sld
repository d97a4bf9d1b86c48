;; The format strings of SRFI 48.
(define-library (junco internal format)
  (export write-formatted a-text-output)
  (import (junco primitives) (scheme base) (scheme char) (only (scheme write) display)
          (junco internal pretty) (junco internal procedures))
  (begin
    (define (text-output? x) (and (output-port? x) (textual-port? x) (output-port-open? x)))
    (define-check a-text-output text-output? "an open textual output port")

    (define help
      "(format [port] template object ...), where port is #t, #f or an output port
Directives take either case. Text is Unicode.
~a  display the object
~s  write the object
~w  write the object, with labels for shared structure
~y  pretty-print the object
~c  write the character
~d  write the number in decimal
~x  write the number in hexadecimal
~o  write the number in octal
~b  write the number in binary
~w,df  write the number or string, in w columns and with d decimals
~?  format the next object, a template, with the list after it
~k  the same as ~?
~%  a newline
~&  a newline, unless one was just written
~t  a tab
~_  a space
~~  a tilde
~h  this text
")

    ;; The most that a width or a count of decimals may be.
    (define largest-parameter 9999)

    (define (pad-left text width fill)
      (string-append (make-string (max 0 (- width (string-length text))) fill) text))

    ;; Rounds the shortest decimal that reads back as `x`, to even on a tie. So 2.675 gives 2.68, as
    ;; it looks, although the float is a little less.
    (define (fixed-real x decimals)
      (cond ((not (finite? x)) (number->string x))
            ((or (< x 0) (eqv? x -0.0)) (string-append "-" (fixed-real (abs x) decimals)))
            (else
             (let* ((value (string->number (string-append "#e" (number->string x))))
                    (scaled (lambda (exponent) (round (* value (expt 10 (- decimals exponent))))))
                    (exponent (do ((exponent (if (< x 1e21) 0 21) (+ exponent 1)))
                                  ((or (= exponent 0)
                                       (< (scaled exponent) (expt 10 (+ decimals 1))))
                                   exponent)))
                    (digits (pad-left (number->string (scaled exponent)) (+ decimals 1) #\0))
                    (point (- (string-length digits) decimals)))
               (string-append (substring digits 0 point) "." (string-copy digits point)
                              (if (= exponent 0)
                                  ""
                                  (string-append "e" (number->string exponent))))))))

    (define (fixed who x decimals)
      (cond ((string? x) x)
            ((not (number? x)) (%fail who "a number or a string for ~f" x))
            ((not decimals) (number->string x))
            ((real? x) (fixed-real (inexact x) decimals))
            (else (let ((imaginary (fixed who (imag-part x) decimals)))
                    (string-append (fixed who (real-part x) decimals)
                                   (if (memv (string-ref imaginary 0) '(#\+ #\-)) "" "+")
                                   imaginary "i")))))

    (define (printed print object)
      (let ((port (open-output-string)))
        (print object port)
        (get-output-string port)))

    ;; Whether the output ends in a newline, once the object has been displayed.
    (define (fresh-after? object fresh?)
      (cond ((not (string? object)) (eqv? object #\newline))
            ((= (string-length object) 0) fresh?)
            (else (char=? #\newline (string-ref object (- (string-length object) 1))))))

    ;; The number whose digits start at `at`, or #f, and the index after it.
    (define (read-parameter who template at)
      (let loop ((at at) (value #f))
        (cond ((= at (string-length template)) (%fail who "a directive after each ~" template))
              ((and value (> value largest-parameter))
               (%fail who "a width or a count of decimals below 10000" template))
              ((char<=? #\0 (string-ref template at) #\9)
               (loop (+ at 1) (+ (* 10 (or value 0)) (digit-value (string-ref template at)))))
              (else (values value at)))))

    ;; Returns whether the output ends in a newline. `depth` counts the enclosing uses of ~?.
    (define (write-formatted who port template objects)
      (write-nested who port template objects #f 0))

    (define (write-nested who port template objects fresh? depth)
      (define (directive at objects fresh?)
        (let*-values (((width at) (read-parameter who template at))
                      ((decimals at) (if (char=? (string-ref template at) #\,)
                                         (read-parameter who template (+ at 1))
                                         (values #f at)))
                      ((letter) (char-downcase (string-ref template at))))
          (define (object)
            (if (pair? objects) (car objects) (%fail who "a value for each directive" template)))
          (define (put text objects)
            (display text port)
            (scan (+ at 1) objects (fresh-after? text fresh?)))
          (define (put-right text) (put (pad-left text (or width 0) #\space) (cdr objects)))
          (define (put-left print)
            (let ((text (printed print (object))))
              (put (string-append text (pad-left "" (- (or width 0) (string-length text)) #\space))
                   (cdr objects))))
          (define (put-number radix)
            (let ((x (object))) (a-number who x) (put-right (number->string x radix))))
          (when (or (and decimals (not (char=? letter #\f)))
                    (and width (not (memv letter '(#\a #\s #\d #\x #\o #\b #\f)))))
            (%fail who "numbers only in the directives that take them" template))
          (case letter
            ((#\a) (if width (put-left %display) (let ((x (object))) (put x (cdr objects)))))
            ((#\s) (put-left %write))
            ((#\w) (put-left %write-shared))
            ((#\y) (put-left write-pretty))
            ((#\c) (let ((c (object))) (a-char who c) (put c (cdr objects))))
            ((#\d) (put-number 10))
            ((#\x) (put-number 16))
            ((#\o) (put-number 8))
            ((#\b) (put-number 2))
            ((#\f) (put-right (fixed who (object) decimals)))
            ((#\% #\n) (put #\newline objects))
            ((#\&) (put (if fresh? "" #\newline) objects))
            ((#\t) (put #\tab objects))
            ((#\_) (put #\space objects))
            ((#\~) (put #\~ objects))
            ((#\h) (put help objects))
            ((#\? #\k)
             (unless (and (pair? objects) (pair? (cdr objects)) (< depth 100))
               (%fail who "a template and a list for each ~?, nested at most 100 deep" template))
             (a-list who (cadr objects))
             (scan (+ at 1) (cddr objects)
                   (write-nested who port (car objects) (cadr objects) fresh? (+ depth 1))))
            (else (%fail who "only the directives that ~h lists" template)))))
      (define (scan at objects fresh?)
        (cond ((= at (string-length template))
               (when (pair? objects) (%fail who "a directive for each value" (car objects)))
               fresh?)
              ((char=? (string-ref template at) #\~) (directive (+ at 1) objects fresh?))
              (else (write-char (string-ref template at) port)
                    (scan (+ at 1) objects (char=? (string-ref template at) #\newline)))))
      (a-string who template)
      (scan 0 objects fresh?))))
