;; Carries out a template.

(define (text-output? x) (and (output-port? x) (textual-port? x) (output-port-open? x)))
(define-check a-text-output text-output? "an open textual output port")

(define help
  "(format [port] template object ...), where port is #t, #f or an output port
Directives take either case. Text is Unicode. A parameter v stands for the next object.
~a  display the object; ~wa in w columns, and ~w@a at their right
~s  write the object, likewise
~w  write the object, with labels for shared structure
~y  pretty-print the object
~c  write the character
~d  write the number in decimal; ~w,'0d pads with zeros, ~:d has commas and ~@d a sign
~x  write the number in hexadecimal, likewise
~o  write the number in octal, likewise
~b  write the number in binary, likewise
~nr  write the number in radix n, likewise
~w,df  write the number or string, in w columns and with d decimals
~w,de  the same, with an exponent
~$  write the number with two decimals
~p  an s, unless the number is 1; ~:p takes the last object again, and ~@p gives y or ies
~{...~}  repeat for the items of the list; ~:{ for each of its lists, and ~@{ for the other objects
~^  stop if no objects are left
~[...~;...~:;...~]  the clause that the number picks; ~:[ picks by truth, and ~@[ skips a #f
~*  skip the object
~?  format the next object, a template, with the list after it
~k  the same as ~?
~%  a newline
~&  a newline, unless one was just written
~t  a tab
~_  a space
~~  a tilde
~h  this text
")

(define deepest-indirection 100)

(define (printed print object)
  (let ((port (open-output-string)))
    (print object port)
    (get-output-string port)))

;; The clause of `~[` for an index, or else none.
(define (nth-clause clauses index)
  (cond ((null? clauses) '())
        ((eq? (car clauses) 'otherwise) (cadr clauses))
        ((eqv? index 0) (car clauses))
        (else (nth-clause (cdr clauses) (- index 1)))))

(define (write-formatted who port template objects)
  ;; Whether the output ends in a newline.
  (define fresh? #f)
  (define last-object #f)
  ;; How many uses of ~? are being carried out.
  (define depth 0)

  (define (put! x)
    (display x port)
    (cond ((not (string? x)) (set! fresh? (eqv? x #\newline)))
          ((> (string-length x) 0)
           (set! fresh? (char=? #\newline (string-ref x (- (string-length x) 1)))))))

  (define (object!)
    (unless (pair? objects) (%fail who "a value for each directive" template))
    (set! last-object (car objects))
    (set! objects (cdr objects))
    last-object)

  (define (number!) (let ((x (object!))) (a-number who x) x))

  (define (with-objects own thunk)
    (a-list who own)
    (let ((outer objects))
      (set! objects own)
      (thunk)
      (set! objects outer)))

  ;; Gives #f if a ~^ has stopped it.
  (define (run! pieces)
    (or (null? pieces)
        (and (if (string? (car pieces)) (begin (put! (car pieces)) #t) (obey! (car pieces)))
             (run! (cdr pieces)))))

  (define (obey! piece)
    (case (directive-letter piece)
      ((#\^) (pair? objects))
      ((#\[) (run! (choose! piece)))
      ((#\{) (if (at-sign? piece)
                 (repeat! piece)
                 (with-objects (object!) (lambda () (repeat! piece))))
             #t)
      ((#\? #\k) (indirect!) #t)
      (else (put! (text! piece (parameters! piece))) #t)))

  (define (choose! piece)
    (cond ((colon? piece) (nth-clause (clauses piece) (if (object!) 1 0)))
          ((not (at-sign? piece))
           (let ((index (object!))) (an-integer who index) (nth-clause (clauses piece) index)))
          ((and (pair? objects) (car objects)) (car (clauses piece)))
          (else (object!) '())))

  (define (repeat! piece)
    (let ((body (car (clauses piece))) (before objects))
      (when (and (pair? objects)
                 (if (colon? piece)
                     (begin (with-objects (object!) (lambda () (run! body))) #t)
                     (run! body)))
        (when (eq? objects before) (%fail who "a ~{ whose body takes a value" template))
        (repeat! piece))))

  (define (indirect!)
    (when (= depth deepest-indirection) (%fail who "~? nested at most 100 deep" template))
    (let ((pieces (read-template who (object!))))
      (set! depth (+ depth 1))
      (with-objects (object!) (lambda () (run! pieces)))
      (set! depth (- depth 1))))

  (define (parameters! piece)
    (let ((written (directive-parameters piece)))
      (if (memq 'next-object written)
          (let ((given (let loop ((rest written))
                         (if (null? rest)
                             '()
                             (let ((x (if (eq? (car rest) 'next-object) (object!) (car rest))))
                               ;; No symbol is a parameter, not even the one that stands for `v`.
                               (cons (if (symbol? x) -1 x) (loop (cdr rest))))))))
            (check-parameters who template (directive-letter piece) given)
            given)
          written)))

  ;; What to display for a directive that has no clauses.
  (define (text! piece parameters)
    (define (parameter index) (and (< index (length parameters)) (list-ref parameters index)))
    (define (signed text) (if (at-sign? piece) (with-sign text) text))
    (define (repeated c) (make-string (or (parameter 0) 1) c))
    (define (in-columns text)
      (let ((fill (padding text (parameter 0) (parameter 3))))
        (if (at-sign? piece) (string-append fill text) (string-append text fill))))
    ;; The width is the parameter at `first`, and the fill, the separator and its interval follow.
    (define (in-radix radix first)
      (let* ((x (number!)) (digits (number->string x radix)))
        (pad-left (signed (if (and (colon? piece) (exact-integer? x))
                              (grouped digits (or (parameter (+ first 2)) #\,)
                                       (max 1 (or (parameter (+ first 3)) 3)))
                              digits))
                  (parameter first) (parameter (+ first 1)))))
    (case (directive-letter piece)
      ((#\a) (if (parameter 0) (in-columns (printed %display (object!))) (object!)))
      ((#\s) (in-columns (printed %write (object!))))
      ((#\w) (printed %write-shared (object!)))
      ((#\y) (printed write-pretty (object!)))
      ((#\c) (let ((c (object!))) (a-char who c) c))
      ((#\d) (in-radix 10 0))
      ((#\x) (in-radix 16 0))
      ((#\o) (in-radix 8 0))
      ((#\b) (in-radix 2 0))
      ((#\r) (unless (and (<= 2 (or (parameter 0) 0) 36)
                          (pair? objects) (exact-integer? (car objects)))
               (%fail who "a radix from 2 to 36 in ~r, and an exact integer for it" template))
             (in-radix (parameter 0) 1))
      ((#\f) (pad-left (if (and (pair? objects) (string? (car objects)))
                           (object!)
                           (signed (fixed (number!) (parameter 0) (parameter 1))))
                       (parameter 0) (parameter 4)))
      ((#\e) (pad-left (signed (scientific (number!) (parameter 1))) (parameter 0) #f))
      ((#\$) (let ((show (lambda (x) (with-point x (or (parameter 0) 2) (or (parameter 1) 1)))))
               (pad-left (signed (in-decimals (number!) show)) (parameter 2) (parameter 3))))
      ((#\p) (if (eqv? 1 (if (colon? piece) last-object (object!)))
                 (if (at-sign? piece) "y" "")
                 (if (at-sign? piece) "ies" "s")))
      ((#\*) (do ((count (or (parameter 0) 1) (- count 1))) ((= count 0) "") (object!)))
      ((#\% #\n) (if (null? parameters) #\newline (repeated #\newline)))
      ((#\&) (if fresh? "" #\newline))
      ((#\t) #\tab)
      ((#\_) (repeated #\space))
      ((#\~) (repeated #\~))
      (else help)))

  (run! (read-template who template))
  (when (pair? objects) (%fail who "a directive for each value" (car objects))))
