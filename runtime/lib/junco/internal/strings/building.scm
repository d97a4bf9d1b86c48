;; Making strings.

(define-check a-returned-char char? "a character from the procedure")

(define (reversed-chars->string count chars)
  (do ((result (make-string count)) (i (- count 1) (- i 1)) (chars chars (cdr chars)))
      ((< i 0) result)
    (string-set! result i (car chars))))

(define (reverse-list->string chars)
  (check-each 'reverse-list->string a-char chars)
  (reversed-chars->string (length chars) chars))

(define-procedure (string-tabulate (char-at a-procedure) (size a-count))
  (do ((result (make-string size)) (i 0 (+ i 1))) ((= i size) result)
    (let ((c (char-at i)))
      (a-returned-char 'string-tabulate c)
      (string-set! result i c))))

;; Gives `finish` the characters, the latest first, and the final string.
(define (unfold-chars who stop? element next seed make-final finish)
  (let loop ((seed seed) (chars '()))
    (if (stop? seed)
        (let ((final (make-final seed)))
          (a-string who final)
          (finish chars final))
        (let ((c (element seed)))
          (a-returned-char who c)
          (loop (next seed) (cons c chars))))))

(define (no-final seed) "")

(define-procedure (string-unfold (stop? a-procedure) (element a-procedure) (next a-procedure) seed
                                 (base a-string "") (make-final a-procedure no-final))
  (unfold-chars 'string-unfold stop? element next seed make-final
                (lambda (chars final) (string-append base (reverse-list->string chars) final))))

(define-procedure (string-unfold-right (stop? a-procedure) (element a-procedure) (next a-procedure)
                                       seed (base a-string "") (make-final a-procedure no-final))
  (unfold-chars 'string-unfold-right stop? element next seed make-final
                (lambda (chars final) (string-append final (list->string chars) base))))

(define (concatenate-strings who strings)
  (check-each who a-string strings)
  (%apply string-append strings))

(define (string-concatenate strings) (concatenate-strings 'string-concatenate strings))

(define-procedure (string-concatenate-reverse
                   (strings a-list) (final a-string "")
                   (end anything (if (string? final) (string-length final) 0)))
  (check-substring 'string-concatenate-reverse final 0 end)
  (concatenate-strings 'string-concatenate-reverse
                       (reverse (cons (substring final 0 end) strings))))

(define-procedure (string-join (strings a-list) (delimiter a-string " ") (grammar anything 'infix))
  (define (each-after-delimiter strings tail)
    (do ((rest (reverse strings) (cdr rest)) (parts tail (cons delimiter (cons (car rest) parts))))
        ((null? rest) parts)))
  (concatenate-strings 'string-join
               (case grammar
                 ((prefix) (each-after-delimiter strings '()))
                 ((suffix) (cdr (each-after-delimiter strings (list delimiter))))
                 ((infix strict-infix)
                  (cond ((pair? strings) (cdr (each-after-delimiter strings '())))
                        ((eq? grammar 'infix) '())
                        (else (%fail 'string-join "at least one string for strict-infix" strings))))
                 (else (%fail 'string-join "infix, strict-infix, prefix or suffix" grammar)))))

(define-syntax define-cut
  (syntax-rules ()
    ((_ (name count size) start end)
     (define-procedure (name (s a-string) (count a-count))
       (let ((size (string-length s)))
         (when (> count size) (%fail 'name "a count no greater than the string's length" count))
         (substring s start end))))))

(define-cut (string-take count size) 0 count)
(define-cut (string-drop count size) count size)
(define-cut (string-take-right count size) (- size count) size)
(define-cut (string-drop-right count size) 0 (- size count))

(define-procedure (string-pad s (width a-count) (fill a-char #\space) (range s start end))
  (let ((result (make-string width fill)) (kept (min width (- end start))))
    (string-copy! result (- width kept) s (- end kept) end)
    result))

(define-procedure (string-pad-right s (width a-count) (fill a-char #\space) (range s start end))
  (let ((result (make-string width fill)))
    (string-copy! result 0 s start (+ start (min width (- end start))))
    result))

(define-procedure (string-trim s (criterion a-criterion char-whitespace?) (range s start end))
  (substring s (scan-forward criterion #f s start end) end))

(define-procedure (string-trim-right s (criterion a-criterion char-whitespace?) (range s start end))
  (substring s start (scan-backward criterion #f s start end)))

(define-procedure (string-trim-both s (criterion a-criterion char-whitespace?) (range s start end))
  (let ((start (scan-forward criterion #f s start end)))
    (substring s start (scan-backward criterion #f s start end))))

(define-procedure (string-reverse s (range s start end))
  (do ((result (make-string (- end start))) (i start (+ i 1))) ((>= i end) result)
    (string-set! result (- end i 1) (string-ref s i))))

(define-procedure (string-replace s other start end (range other other-start other-end))
  (check-substring 'string-replace s start end)
  (string-append (substring s 0 start) (substring other other-start other-end) (string-copy s end)))

;; The characters for which the criterion is as `wanted`.
(define (select-characters criterion wanted s start end)
  (let ((kept (make-string (- end start))))
    (let loop ((i start) (count 0))
      (cond ((>= i end) (substring kept 0 count))
            ((eq? wanted (not (satisfies? criterion (string-ref s i)))) (loop (+ i 1) count))
            (else (string-set! kept count (string-ref s i)) (loop (+ i 1) (+ count 1)))))))

(define-procedure (string-filter (criterion a-criterion) s (range s start end))
  (select-characters criterion #t s start end))

;; From `from` to `to` of the substring, repeated without end in both directions.
(define (replicate who s from to start end)
  (an-integer who from)
  (unless (and (exact-integer? to) (count? (- to from)))
    (%fail who "a last index no less than the first" to))
  (when (and (= start end) (< from to)) (%fail who "at least one character to repeat" s))
  (string-tabulate (lambda (i) (string-ref s (+ start (modulo (+ from i) (- end start)))))
                   (- to from)))
