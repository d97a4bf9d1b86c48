;; Parses regular expressions with combinators, and matches log lines by backtracking closures.
(import (scheme base) (scheme char) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 145000 (string->number (car arguments)))))

(define seed 1)
(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

;; A parser takes a list of characters, and gives #f or a pair of a result and what is left.
(define (return value) (lambda (input) (cons value input)))

(define (satisfying wanted?)
  (lambda (input) (and (pair? input) (wanted? (car input)) input)))

(define (literal c) (satisfying (lambda (found) (char=? found c))))

(define (either . parsers)
  (lambda (input)
    (let try ((parsers parsers))
      (and (pair? parsers) (or ((car parsers) input) (try (cdr parsers)))))))

(define-syntax parse
  (syntax-rules ()
    ((_ () result) (return result))
    ((_ ((name parser) step ...) result)
     (lambda (input)
       (let ((outcome (parser input)))
         (and outcome
              (let ((name (car outcome))) ((parse (step ...) result) (cdr outcome)))))))))

(define (many parser)
  (either (parse ((first parser) (others (many parser))) (cons first others)) (return '())))

(define (ordinary reserved)
  (either (parse ((escape (literal #\\)) (c (satisfying char?))) c)
          (satisfying (lambda (c) (not (memv c (string->list reserved)))))))

(define range
  (parse ((low (ordinary "]"))
          (high (either (parse ((dash (literal #\-)) (high (ordinary "]"))) high) (return low))))
         (cons low high)))

(define atom
  (either (parse ((open (literal #\()) (inner alternatives) (close (literal #\)))) `(group ,inner))
          (parse ((open (literal #\[)) (ranges (many range)) (close (literal #\]))) `(set ,@ranges))
          (parse ((dot (literal #\.))) '(any))
          (parse ((c (ordinary "|)*+?"))) `(set (,c . ,c)))))

(define repetition
  (parse ((item atom) (mark (either (literal #\*) (literal #\+) (literal #\?) (return #f))))
         (case mark
           ((#\*) `(star ,item))
           ((#\+) `(sequence ,item (star ,item)))
           ((#\?) `(choice ,item (sequence)))
           (else item))))

(define alternatives
  (parse ((items (many repetition))
          (others (either (parse ((bar (literal #\|)) (others alternatives)) others) (return #f))))
         (if others `(choice (sequence ,@items) ,others) `(sequence ,@items))))

;; A matcher takes a text, a position and the groups so far. It gives all the groups, or #f.
(define (compile tree next)
  (define (one-character wanted?)
    (lambda (text at groups)
      (and (< at (string-length text)) (wanted? (string-ref text at)) (next text (+ at 1) groups))))
  (case (car tree)
    ((any) (one-character (lambda (c) #t)))
    ((set) (one-character
             (lambda (c)
               (let within? ((ranges (cdr tree)))
                 (and (pair? ranges)
                      (or (char<=? (caar ranges) c (cdar ranges)) (within? (cdr ranges))))))))
    ((sequence) (let chain ((items (cdr tree)))
                  (if (null? items) next (compile (car items) (chain (cdr items))))))
    ((choice) (let ((first (compile (cadr tree) next)) (second (compile (cadr (cdr tree)) next)))
                (lambda (text at groups) (or (first text at groups) (second text at groups)))))
    ((star) (letrec ((again (lambda (text at groups)
                              (or (body text at groups) (next text at groups))))
                     (body #f))
              (set! body (compile (cadr tree) again))
              again))
    ((group) (let ((body (compile (cadr tree)
                                  (lambda (text at groups)
                                    (next text at (cons (cons (car groups) at) (cdr groups)))))))
               (lambda (text at groups) (body text at (cons at groups)))))))

(define (searcher pattern)
  (let ((matcher (compile (car (alternatives (string->list pattern)))
                          (lambda (text at groups) groups))))
    (lambda (text)
      (let from ((start 0))
        (cond ((> start (string-length text)) #f)
              ((matcher text start '())
               => (lambda (groups)
                    (map (lambda (group) (substring text (car group) (cdr group)))
                         (reverse groups))))
              (else (from (+ start 1))))))))

(define (one-of . choices) (list-ref choices (random-below (length choices))))

(define (random-line)
  (let* ((host (number->string (random-below 256)))
         (user (one-of "ada" "grace.h" "edsger_d" "-"))
         (verb (one-of "GET" "POST" "HEAD"))
         (page (one-of "/index.html" "/images/logo.png" "/api/v2/items?id=7" "/about"))
         (status (one-of "200" "200" "304" "404" "500"))
         (bytes (number->string (random-below 90000))))
    (string-append "10.0.3." host " " user "@example.org \"" verb " " page "\" " status " " bytes)))

(define searchers
  (map searcher
       '("([0-9]+)\\.([0-9]+)\\.([0-9]+)\\.([0-9]+)"
         "([a-z._]+)@([a-z]+)\\.(com|org|net)"
         "\"(GET|HEAD) .*\\.(png|jpe?g|html?)\""
         " ([45][0-9][0-9]) ([0-9]+)"
         "/([a-z]+)/v([0-9])/.*=([0-9]+)")))

(define (score line)
  (let ((total 0))
    (for-each (lambda (search)
                (for-each (lambda (group)
                            (set! total (+ total (or (string->number group)
                                                     (string-length (string-upcase group))))))
                          (or (search line) '())))
              searchers)
    total))

(do ((i 0 (+ i 1)) (total 0 (+ total (score (random-line)))))
    ((= i size) (write total) (newline)))
