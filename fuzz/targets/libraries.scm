;; Fuzzes the parsers that are written in Scheme: regular expressions, JSON, dates and `format`.
;;
;;     junco fuzz/targets/libraries.scm SECONDS [SEED]
;;
;; libFuzzer cannot see the branches of Scheme code. So this mutates texts itself, and keeps those
;; whose outcome, an error's message or the outline of a result, is new.
(import (scheme base) (scheme process-context) (scheme read) (scheme time) (scheme write) (srfi 1)
        (srfi 13) (srfi 19) (srfi 27) (srfi 48) (srfi 69) (srfi 115) (srfi 180))

(define longest-input 300)
(define slowest-seconds 5)

;; `try` takes a text, and gives any value or raises an error that starts with one of `names`.
(define-record-type target
  (make-target name names try seeds tokens)
  target?
  (name target-name)
  (names target-names)
  (try target-try)
  (seeds target-seeds)
  (tokens target-tokens))

(define (ensure holds? claim) (unless holds? (error "it is false that" claim)))

;; The data in a text, as far as it can be read.
(define (data-in text)
  (let ((port (open-input-string text)))
    (define (next ignored) (guard (e ((read-error? e) (eof-object))) (read port)))
    (unfold eof-object? values next (next #f))))

;; A text holds a pattern, and then the strings to search.
(define (try-regexp text)
  (let* ((data (data-in text))
         (pattern (regexp (if (pair? data) (car data) ""))))
    (map (lambda (subject)
           (let ((found (regexp-search pattern subject)))
             (ensure (or found (not (regexp-matches? pattern subject))) "a whole match is found")
             (ensure (string=? subject (string-concatenate (regexp-partition pattern subject)))
                     "the parts make up the text")
             (regexp-split pattern subject)
             (regexp-replace-all pattern subject 0)
             (and found (regexp-match->list found))))
         (cons "ab A1\nλ" (filter string? data)))))

(define (try-json text)
  (let ((datum (json-read (open-input-string text))) (port (open-output-string)))
    (unless (eof-object? datum)
      (json-write datum port)
      (ensure (equal? datum (json-read (open-input-string (get-output-string port))))
              "what is written reads back"))
    datum))

;; A text holds a template, a bar, and then the date to read.
(define (try-date text)
  (let* ((bar (or (string-index text #\|) 0))
         (template (string-take text bar))
         (date (string->date (string-drop text (min (+ bar 1) (string-length text))) template)))
    (ensure (time=? (date->time-utc date) (date->time-utc (time-utc->date (date->time-utc date) 0)))
            "a date keeps its time in another zone")
    (date->string date template)))

;; A text holds a template, a bar, and then the objects.
(define (try-format text)
  (let ((bar (or (string-index text #\|) (string-length text))))
    (apply format (string-take text bar) (data-in (string-trim (string-drop text bar) #\|)))))

(define targets
  (list
   (make-target 'regexp '("regexp") try-regexp
                '("(: bos ($ (* (or \"ab\" alpha))) (-> n (** 1 3 num)) eol) \"abab12\""
                  "(w/nocase (*? (- (/ \"az\") (\"aeiou\"))) (look-ahead word)) \"xY z\""
                  "(or (word+ (~ space)) (: bog (w/ascii (>= 2 any)) (neg-look-behind nwb))) \"\"")
                (string-tokenize
                 "( ) \"a\" \"\" #\\λ 0 2 -1 999 1e9 . : or * + ? *? ?? **? = >= ** $ ->
                  / ~ & - w/case w/unicode w/nocapture char-set bow eow grapheme
                  look-behind neg-look-ahead backref nonl upper (*) (or) (:)"))
   (make-target 'json '("json-read") try-json
                '("{\"a\": [1, -2.5e3, true, null], \"b\": {\"\": \"\\n\\u00e9\\ud83d\\ude00\"}}"
                  "\xFEFF;[\r\n0.0, false, []]")
                (string-tokenize
                 "{ } [ ] , : \" \\ \\u d800 dc00 e E+ - . 0 1e308 1e-400 null λ \x1;"))
   (make-target 'date '("string->date" "date->string") try-date
                '("~Y-~m-~dT~H:~M:~S~z|2024-02-29T23:59:60-0330" "~a ~b ~e ~y|Thu Feb  1 99"
                  "~4 ~N|1969-12-31T00:00:00Z 123456789" "~A, ~B ~d ~k~~|Monday, May 01  7~")
                (string-tokenize
                 "~ ~Y ~y ~m ~d ~e ~H ~I ~p ~j ~s ~z ~N ~f ~1 ~2 ~5 ~U ~c | - + : 0 00 13
                  31 99 99999999999999999999 Z Dec"))
   (make-target 'format '("format") try-format
                '("~8,2f ~:d ~5,'0x ~10@a~%|1.5 1000 255 a"
                  "~{~a~^, ~} ~[a~;b~:;c~] ~?|(1) 2 \"~s\" (x)"
                  "~ve ~$ ~3r~:p ~:{~c~w~}|9 1e-7 1/3 7 ((#\\a #0=(#0#)))")
                (string-tokenize
                 "~ , ' : @ v 0 9999 a d f e $ r ~{ ~} ~[ ~] ~; ~^ ~* ~? ~y ~& | ( ) #f -1
                  1e308 5e-324 +nan.0 1+i \"~?\""))))

(define (pick items) (list-ref items (random-integer (length items))))

(define (random-part text)
  (let ((start (random-integer (+ (string-length text) 1))))
    (values start (min (string-length text) (+ start (pick '(0 0 1 1 2 5 20)))))))

;; Replaces a part with nothing, a token, or a part of another text.
(define (mutate text corpus tokens)
  (let*-values (((start end) (random-part text))
                ((other) (pick corpus))
                ((from to) (random-part other))
                ((token) (pick tokens))
                ((new) (pick (list "" token (string-append " " token " ") (substring other from to))))
                ((changed) (string-replace text new start end)))
    (cond ((> (string-length changed) longest-input) text)
          ((zero? (random-integer 2)) changed)
          (else (mutate changed corpus tokens)))))

(define (outline x depth)
  (cond ((= depth 0) '_)
        ((pair? x) (cons (outline (car x) (- depth 1)) (outline (cdr x) (- depth 1))))
        ((vector? x) (vector (outline (vector->list x) depth)))
        ((string? x) (min (string-length x) 40))
        ((number? x) (exact? x))
        (else (and x #t))))

(define faults 0)

(define (report! target text problem)
  (set! faults (+ faults 1))
  (format #t "~a: ~s~%  ~a~%" (target-name target) text problem))

(define (seconds) (/ (current-jiffy) (jiffies-per-second)))

;; A list of whether it is a fault, and what tells it from others.
(define (outcome target text)
  (guard (e (#t (let ((message (error-object-message e)))
                  (list (not (any (lambda (name) (string-prefix? name message))
                                  (target-names target)))
                        (string-delete (lambda (c) (char<=? #\0 c #\9)) message)))))
    (list #f (outline ((target-try target) text) 4))))

(define (fuzz target duration)
  (let ((seen (make-hash-table)) (end (+ (seconds) duration)))
    (let loop ((corpus (target-seeds target)) (runs 0))
      (if (< (seconds) end)
          (let* ((text (mutate (pick corpus) corpus (target-tokens target)))
                 (start (seconds))
                 (result (outcome target text))
                 (new? (not (hash-table-exists? seen result))))
            (hash-table-set! seen result #t)
            (when (and new? (car result)) (report! target text (cadr result)))
            (when (> (- (seconds) start) slowest-seconds) (report! target text "it is too slow"))
            (loop (if new? (cons text corpus) corpus) (+ runs 1)))
          (format #t "~a: ~:d inputs, ~:d outcomes~%" (target-name target) runs
                  (hash-table-size seen))))))

(let* ((numbers (map string->number (cdr (command-line))))
       (seed (if (= (length numbers) 2) (cadr numbers) (exact (floor (current-second))))))
  (format #t "seed ~a~%" seed)
  (for-each (lambda (target)
              (random-source-pseudo-randomize! default-random-source seed 0)
              (fuzz target (/ (car numbers) (length targets))))
            targets)
  (exit (= faults 0)))
