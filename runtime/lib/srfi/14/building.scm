;; Making sets, from characters and from other sets.

(define char-set:lower-case (unicode-class 'lower-case))
(define char-set:upper-case (unicode-class 'upper-case))
(define char-set:title-case (unicode-class 'title-case))
(define char-set:letter (unicode-class 'letter))
(define char-set:digit (unicode-class 'digit))
(define char-set:graphic (unicode-class 'graphic))
(define char-set:whitespace (unicode-class 'whitespace))
(define char-set:punctuation (unicode-class 'punctuation))
(define char-set:symbol (unicode-class 'symbol))
(define char-set:letter+digit (set-or char-set:letter char-set:digit))
(define char-set:printing (set-or char-set:graphic char-set:whitespace))
(define char-set:blank (set-or (unicode-class 'space-separator) (code-range->char-set 9 10)))
(define char-set:iso-control (bounds->char-set (vector 0 #x20 #x7F #xA0)))
(define char-set:hex-digit (bounds->char-set (vector #x30 #x3A #x41 #x47 #x61 #x67)))
(define char-set:ascii (bounds->char-set (vector 0 #x80)))

(define (chars->char-set who chars)
  (check-each who a-char chars)
  (codes->char-set (map char->integer chars)))

(define (char-set . chars) (chars->char-set 'char-set chars))

(define-procedure (char-set-copy (set a-char-set)) set)

(define-procedure ((who list->char-set list->char-set!) chars (base a-char-set char-set:empty))
  (set-or base (chars->char-set who chars)))

(define-procedure ((who string->char-set string->char-set!) (s a-string)
                                                            (base a-char-set char-set:empty))
  (set-or base (chars->char-set who (string->list s))))

(define-procedure ((who ucs-range->char-set ucs-range->char-set!)
                   (start a-count) (end a-count) (strict? anything #f)
                   (base a-char-set char-set:empty))
  (when (> start end) (%fail who "a lower bound no greater than the upper" start))
  (set-or base (code-range->char-set start end)))

(define (->char-set x)
  (cond ((char-set? x) x)
        ((char? x) (char-set x))
        ((string? x) (string->char-set x))
        (else (%fail '->char-set "a character set, a character or a string" x))))

(define-procedure ((who char-set-unfold char-set-unfold!)
                   (stop? a-procedure) (element a-procedure) (next a-procedure) seed
                   (base a-char-set char-set:empty))
  (let loop ((seed seed) (chars '()))
    (if (stop? seed)
        (set-or base (chars->char-set who chars))
        (let ((c (element seed))) (loop (next seed) (cons c chars))))))

(define-procedure ((who char-set-adjoin char-set-adjoin!) (set a-char-set) . chars)
  (set-or set (chars->char-set who chars)))

(define-procedure ((who char-set-delete char-set-delete!) (set a-char-set) . chars)
  (set-minus set (chars->char-set who chars)))

(define-procedure ((who char-set-complement char-set-complement!) (set a-char-set))
  (set-minus char-set:full set))

(define (combine who operation first others)
  (check-each who a-char-set others)
  (fold (lambda (set result) (operation result set)) first others))

(define-procedure ((who char-set-union char-set-union!) . sets)
  (combine who set-or char-set:empty sets))

(define-procedure ((who char-set-intersection char-set-intersection!) . sets)
  (combine who set-and char-set:full sets))

(define-procedure ((who char-set-xor char-set-xor!) . sets)
  (combine who set-either char-set:empty sets))

(define-procedure ((who char-set-difference char-set-difference!) (set a-char-set) . others)
  (combine who set-minus set others))

(define-procedure ((who char-set-diff+intersection char-set-diff+intersection!) (set a-char-set)
                   . others)
  (let ((union (combine who set-or char-set:empty others)))
    (values (set-minus set union) (set-and set union))))
