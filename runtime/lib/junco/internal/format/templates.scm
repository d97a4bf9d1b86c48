;; Reads a template into a list of pieces, each of which is a string or a directive.

;; As in `~8,'0:@d`. A parameter is a number, a character, #f if it is left out, or `next-object`.
;; `clauses` are the lists of pieces between a bracket and its partner.
(define-record-type directive
  (make-directive %letter %parameters %colon? %at-sign? %clauses)
  directive?
  (%letter directive-letter)
  (%parameters directive-parameters)
  (%colon? colon?)
  (%at-sign? at-sign?)
  (%clauses clauses set-clauses!))

;; The most that a width or a count may be.
(define largest-parameter 9999)

;; The kinds of parameter that a directive takes, and then its modifiers. One of the kind `unused`
;; only keeps Common Lisp's positions.
(define (directive-shape letter)
  (case letter
    ((#\a #\s) '((count unused unused char) at-sign))
    ((#\d #\x #\o #\b) '((count char char count) colon at-sign))
    ((#\r) '((count count char char count) colon at-sign))
    ((#\f) '((count count unused unused char) at-sign))
    ((#\e) '((count count) at-sign))
    ((#\$) '((count count count char) at-sign))
    ((#\% #\~ #\_ #\*) '((count)))
    ((#\p #\{ #\[) '(() colon at-sign))
    ((#\;) '(() colon))
    ((#\w #\y #\c #\n #\& #\t #\h #\? #\k #\^ #\} #\] #\newline) '(()))
    (else #f)))

(define (parameters-fit? parameters kinds)
  (or (null? parameters)
      (and (pair? kinds)
           (let ((x (car parameters)) (kind (car kinds)))
             (cond ((not x))
                   ((eq? kind 'unused) #f)
                   ((eq? x 'next-object))
                   ((eq? kind 'char) (char? x))
                   (else (and (count? x) (<= x largest-parameter)))))
           (parameters-fit? (cdr parameters) (cdr kinds)))))

(define (check-parameters who template letter parameters)
  (unless (parameters-fit? parameters (car (directive-shape letter)))
    (%fail who (string-append "parameters that suit ~" (string letter) ", and none above 9999")
           template)))

(define (read-template who template)
  (define at 0)
  (define (more?) (< at (string-length template)))
  (define (peek)
    (if (more?) (string-ref template at) (%fail who "a directive after each ~" template)))
  (define (next!) (let ((c (peek))) (set! at (+ at 1)) c))
  (define (take! c) (and (char=? (char-downcase (peek)) c) (next!) #t))
  (define (take-while! wanted?)
    (let ((start at))
      (do () ((not (and (more?) (wanted? (peek)))) (substring template start at)) (next!))))

  (define (read-parameter)
    (cond ((take! #\') (next!))
          ((take! #\v) 'next-object)
          (else (string->number (take-while! (lambda (c) (char<=? #\0 c #\9)))))))

  (define (read-parameters)
    (let ((first (read-parameter)))
      (cond ((take! #\,) (cons first (read-parameters))) (first (list first)) (else '()))))

  (define (read-directive)
    (let* ((parameters (read-parameters))
           (early-colon? (take! #\:))
           (at-sign? (take! #\@))
           (colon? (or early-colon? (take! #\:)))
           (letter (char-downcase (next!)))
           (shape (directive-shape letter)))
      (unless (and shape (or (not colon?) (memq 'colon shape))
                   (or (not at-sign?) (memq 'at-sign shape)))
        (%fail who "only the directives that ~h lists" template))
      (check-parameters who template letter parameters)
      (make-directive letter parameters colon? at-sign? '())))

  ;; The pieces up to the end, or to a directive that ends a clause, which is the second value.
  (define (read-pieces)
    (let loop ((pieces '()))
      (cond ((not (more?)) (values (reverse pieces) #f))
            ((not (take! #\~))
             (loop (cons (take-while! (lambda (c) (not (char=? c #\~)))) pieces)))
            (else (let ((piece (read-directive)))
                    (case (directive-letter piece)
                      ((#\} #\] #\;) (values (reverse pieces) piece))
                      ((#\newline) (take-while! (lambda (c) (memv c '(#\space #\tab))))
                                   (loop pieces))
                      ((#\{) (set-clauses! piece (read-clauses #\})) (loop (cons piece pieces)))
                      ((#\[) (set-clauses! piece (read-clauses #\])) (loop (cons piece pieces)))
                      (else (loop (cons piece pieces)))))))))

  ;; The symbol `otherwise` stands before the clause that `~:;` starts.
  (define (read-clauses closer)
    (let-values (((pieces end) (read-pieces)))
      (cond ((eqv? closer (and end (directive-letter end))) (list pieces))
            ((and end (eqv? closer #\]) (char=? (directive-letter end) #\;))
             (cons pieces (append (if (colon? end) '(otherwise) '()) (read-clauses closer))))
            (else (%fail who "a partner for each of ~{ ~} ~[ and ~]" template)))))

  (a-string who template)
  (car (read-clauses #f)))
