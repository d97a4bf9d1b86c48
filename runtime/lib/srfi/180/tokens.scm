;; Reading JSON's strings, numbers and words.

;; `from` is a port, or a generator whose next character waits in `ahead`. `left` counts down to the
;; limit on characters.
(define-record-type source
  (make-source who from ahead left line)
  source?
  (who source-who)
  (from source-from)
  (ahead source-ahead set-source-ahead!)
  (left source-left set-source-left!)
  (line source-line set-source-line!))

(define (open-source who from)
  (unless (or (procedure? from)
              (and (input-port? from) (textual-port? from) (input-port-open? from)))
    (%fail who "an open textual input port or a generator" from))
  (make-source who from #f 0 1))

(define (malformed source reason . irritants)
  (apply json-error (source-who source)
         (string-append reason ", on line " (number->string (source-line source))) irritants))

(define (unexpected source expected c)
  (malformed source (string-append "expected " expected " but found "
                                   (cond ((eof-object? c) "the end of the input")
                                         ((char<? c #\space) "a control character")
                                         (else (string #\' c #\'))))))

(define (peek source)
  (let ((from (source-from source)))
    (cond ((not (procedure? from)) (peek-char from))
          ((source-ahead source))
          (else (let ((c (from)))
                  (unless (or (char? c) (eof-object? c))
                    (%fail (source-who source) "characters from the generator" c))
                  (set-source-ahead! source c)
                  c)))))

(define (take! source)
  (let ((c (if (procedure? (source-from source)) (peek source) (read-char (source-from source)))))
    (set-source-ahead! source #f)
    (set-source-left! source (- (source-left source) 1))
    (when (< (source-left source) 0) (malformed source "the text is longer than the limit"))
    c))

;; Returns the character after the blanks, without taking it.
(define (skip-blanks! source)
  (let ((c (peek source)))
    (case c
      ((#\space #\tab) (take! source) (skip-blanks! source))
      ((#\newline #\return)
       (take! source)
       (unless (and (eqv? c #\return) (eqv? (peek source) #\newline))
         (set-source-line! source (+ (source-line source) 1)))
       (skip-blanks! source))
      (else c))))

(define (expect! source wanted)
  (let ((c (take! source)))
    (unless (eqv? c wanted) (unexpected source (string #\' wanted #\') c))))

(define (read-word source word value)
  (string-for-each (lambda (c) (expect! source c)) word)
  value)

(define (digit? c) (and (char? c) (char<=? #\0 c #\9)))

(define (ends-number? c)
  (or (eof-object? c) (memv c '(#\, #\] #\} #\space #\newline #\return #\tab #\[ #\{ #\"))))

;; Each step adds to the characters so far, the latest first.
(define (read-number source)
  (define (optional choices chars)
    (if (memv (peek source) choices) (cons (take! source) chars) chars))
  (define (digits chars)
    (unless (digit? (peek source)) (unexpected source "a digit" (peek source)))
    (do ((chars chars (cons (take! source) chars))) ((not (digit? (peek source))) chars)))
  (define (whole chars)
    (if (eqv? (peek source) #\0) (cons (take! source) chars) (digits chars)))
  (define (fraction chars) (if (eqv? (peek source) #\.) (digits (cons (take! source) chars)) chars))
  (define (exponent chars)
    (if (memv (peek source) '(#\e #\E))
        (digits (optional '(#\+ #\-) (cons (take! source) chars)))
        chars))
  (let ((number (string->number
                 (list->string (reverse (exponent (fraction (whole (optional '(#\-) '())))))))))
    (cond ((digit? (peek source)) (malformed source "a number starts with a needless 0"))
          ((not (ends-number? (peek source))) (unexpected source "a number's end" (peek source)))
          ((finite? number) number)
          (else (malformed source "a number is too large for a float")))))

(define (read-code-unit source)
  (do ((i 0 (+ i 1))
       (code 0 (let* ((c (take! source)) (digit (and (char? c) (string->number (string c) 16))))
                 (+ (* code 16) (or digit (unexpected source "a hexadecimal digit" c))))))
      ((= i 4) code)))

(define (read-escaped-code source)
  (define (lone) (malformed source "a string holds half of a surrogate pair"))
  (let ((code (read-code-unit source)))
    (cond ((not (<= #xD800 code #xDFFF)) code)
          ((and (< code #xDC00) (eqv? (take! source) #\\) (eqv? (take! source) #\u))
           (let ((low (read-code-unit source)))
             (if (<= #xDC00 low #xDFFF)
                 (+ #x10000 (* (- code #xD800) 1024) (- low #xDC00))
                 (lone))))
          (else (lone)))))

;; Each letter that may follow a backslash, with what it stands for.
(define escapes
  '((#\" . #\") (#\\ . #\\) (#\n . #\newline) (#\r . #\return) (#\t . #\tab) (#\b . #\backspace)
    (#\f . #\xC) (#\/ . #\/)))

(define (read-escape source)
  (let ((c (take! source)))
    (cond ((assv c escapes) => cdr)
          ((eqv? c #\u) (integer->char (read-escaped-code source)))
          (else (unexpected source "an escape" c)))))

(define (read-quoted source)
  (expect! source #\")
  (let loop ((chars '()))
    (let ((c (take! source)))
      (cond ((eqv? c #\") (list->string (reverse chars)))
            ((eqv? c #\\) (loop (cons (read-escape source) chars)))
            ((and (char? c) (char>=? c #\space)) (loop (cons c chars)))
            (else (unexpected source "the rest of a string" c))))))
