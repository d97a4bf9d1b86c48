;; Numbers as text, for the directives.

(define (padding text width fill)
  (make-string (max 0 (- (or width 0) (string-length text))) (or fill #\space)))

(define (pad-left text width fill) (string-append (padding text width fill) text))

(define (has-sign? text) (and (> (string-length text) 0) (memv (string-ref text 0) '(#\+ #\-))))
(define (with-sign text) (if (has-sign? text) text (string-append "+" text)))

;; An integer's digits in groups of `size`, counted from the right.
(define (grouped digits separator size)
  (let ((port (open-output-string)) (end (string-length digits)) (first (if (has-sign? digits) 1 0)))
    (do ((i 0 (+ i 1))) ((= i end) (get-output-string port))
      (when (and (> i first) (= 0 (remainder (- end i) size))) (write-char separator port))
      (write-char (string-ref digits i) port))))

;; As `number->string`, with no plus sign in an exponent.
(define (shortest x)
  (let ((port (open-output-string)) (previous #f))
    (string-for-each (lambda (c)
                       (unless (and (eqv? previous #\e) (char=? c #\+)) (write-char c port))
                       (set! previous c))
                     (number->string x))
    (get-output-string port)))

;; The shortest decimal that reads back as the float, as an exact number. Rounding that, to even on
;; a tie, makes 2.675 give 2.68, as it looks, although the float is a little less.
(define (as-written x) (string->number (string-append "#e" (number->string x))))

(define (with-point value decimals whole-digits)
  (let* ((digits (number->string (round (* value (expt 10 decimals)))))
         (digits (pad-left digits (+ decimals whole-digits) #\0))
         (point (- (string-length digits) decimals)))
    (string-append (substring digits 0 point) "." (string-copy digits point))))

(define (with-exponent value decimals)
  (let loop ((mantissa value) (exponent 0))
    (cond ((< 0 mantissa 1) (loop (* mantissa 10) (- exponent 1)))
          ((>= mantissa 10) (loop (/ mantissa 10) (+ exponent 1)))
          ((= (round (* mantissa (expt 10 decimals))) (expt 10 (+ decimals 1)))
           (loop 1 (+ exponent 1)))
          (else (string-append (with-point mantissa decimals 1) "e" (number->string exponent))))))

;; `show` is given the exact magnitude of each part of the number.
(define (in-decimals z show)
  (cond ((not (real? z))
         (string-append (in-decimals (real-part z) show) (with-sign (in-decimals (imag-part z) show))
                        "i"))
        ((exact? z) (in-decimals (inexact z) show))
        ((not (finite? z)) (number->string z))
        ((or (< z 0) (eqv? z -0.0)) (string-append "-" (show (as-written (abs z)))))
        (else (show (as-written z)))))

;; A number too long for its width has an exponent from 1e11, and any other from 1e21.
(define (fixed z width decimals)
  (if decimals
      (in-decimals z (lambda (value)
                       (let ((plain (with-point value decimals 1)))
                         (if (>= value (if (and width (> (string-length plain) width)) 1e11 1e21))
                             (with-exponent value decimals)
                             plain))))
      (shortest z)))

;; With no count of decimals, it has as many as it needs, and at least one.
(define (scientific z decimals)
  (define (needed value)
    (do ((count 1 (+ count 1)))
        ((= value (string->number (string-append "#e" (with-exponent value count)))) count)))
  (in-decimals z (lambda (value) (with-exponent value (or decimals (needed value))))))
