;; Random inputs for the libraries' parsers. The source of randomness starts alike in every run.
(import (scheme base) (scheme cxr) (srfi 1) (srfi 19) (srfi 27) (srfi 48) (srfi 115) (srfi 180)
        (support examples))

(define (pick . choices) (list-ref choices (random-integer (length choices))))
(define (some most make) (list-tabulate (random-integer (+ most 1)) (lambda (i) (make))))
(define (text-of alphabet most)
  (list->string (some most
                      (lambda () (string-ref alphabet (random-integer (string-length alphabet)))))))

(define-syntax times
  (syntax-rules () ((_ count . body) (do ((i 0 (+ i 1))) ((= i count)) (let () . body)))))

;; The call returns, or raises an error in the name of `who`.
(define (expect-clean who thunk . description)
  (let ((message (guard (e (#t (error-object-message e))) (thunk) who)))
    (apply expect (contains? message who) message description)))

(define (random-sre depth)
  (define (part) (random-sre (- depth 1)))
  (case (if (= depth 0) 'atom (pick 'atom ': ': 'or '* '? '$ '** 'look-ahead 'neg-look-behind))
    ((atom) (pick #\a #\a #\b 'any 'bos 'eos))
    ((:) `(: ,(part) ,(part)))
    ((or) `(or ,(part) ,(part)))
    ((**) `(** 1 2 ,(part)))
    (else => (lambda (head) (list head (part))))))

;; Every position at which a match that starts at `i` can end, straight from the definitions.
(define (ends sre text i)
  (define (after sre positions)
    (delete-duplicates (append-map (lambda (i) (ends sre text i)) positions)))
  (define (only-if holds?) (if holds? (list i) '()))
  (case (if (pair? sre) (car sre) sre)
    ((bos) (only-if (= i 0)))
    ((eos) (only-if (= i (string-length text))))
    ((:) (after (caddr sre) (ends (cadr sre) text i)))
    ((or) (append (ends (cadr sre) text i) (ends (caddr sre) text i)))
    ((?) (cons i (ends (cadr sre) text i)))
    (($) (ends (cadr sre) text i))
    ((**) (ends `(: ,(cadddr sre) (? ,(cadddr sre))) text i))
    ((*) (let grow ((known (list i)))
           (let ((more (lset-union = known (after (cadr sre) known))))
             (if (= (length more) (length known)) known (grow more)))))
    ((look-ahead) (only-if (pair? (ends (cadr sre) text i))))
    ((neg-look-behind) (only-if (not (memv i (after (cadr sre) (iota (+ i 1)))))))
    (else (if (and (< i (string-length text)) (memv sre (list 'any (string-ref text i))))
              (list (+ i 1))
              '()))))

(times 300
  (let* ((sre (random-sre 4))
         (text (text-of "aab" 6))
         (start (find (lambda (i) (pair? (ends sre text i))) (iota (+ 1 (string-length text)))))
         (m (regexp-search sre text)))
    (expect (equal? (and m (list (regexp-match-submatch-start m 0) (regexp-match-submatch-end m 0)))
                    (and start (list start (apply max (ends sre text start)))))
            'search sre text)
    (expect (eq? (regexp-matches? sre text) (and (memv (string-length text) (ends sre text 0)) #t))
            'matches sre text)))

(define (random-form depth)
  (if (or (= depth 0) (pick #t #f #f))
      (pick 0 2 -1 #f "" "az" #\a 'word 'num 'x '() '(a . b))
      (cons (pick '= '** '>= '-> '/ '- '~ '& 'or 'word+ 'char-set 'w/ascii "a")
            (some 3 (lambda () (random-form (- depth 1)))))))

(times 300
  (let ((form (random-form 2)))
    (expect-clean "regexp-search" (lambda () (regexp-search form "a z")) form)))

(define (random-json depth)
  (define (part) (random-json (- depth 1)))
  (case (if (= depth 0) 'atom (pick 'atom 'array 'object))
    ((atom)
     (pick 'null #t #f (- (random-integer (expt 10 20)) 500) (* (random-real) (pick 1 -1e30 1e-30))
           (text-of "a\"\\\n\x1;λ\x1F600;" 4)))
    ((array) (list->vector (some 3 part)))
    (else (some 3 (lambda () (cons (string->symbol (text-of "a\"" 2)) (part)))))))

(times 150
  (let* ((datum (random-json 3))
         (text (get-output-string (after (port (open-output-string)) (json-write datum port))))
         (damaged (after (s (string-copy text))
                    (string-set! s (random-integer (string-length s))
                                 (pick #\] #\{ #\" #\\ #\, #\e #\u #\0)))))
    (expect (equal? datum (json-read (open-input-string text))) 'json text)
    (expect-clean "json-read" (lambda () (json-read (open-input-string damaged))) damaged)))

(times 400
  (let ((template (text-of "~~~~afdc?&,12y" 6))
        (objects (some 2 (lambda () (pick 1.5 -7 1+i "~a" '(1) #\x)))))
    (expect-clean "format" (lambda () (apply format template objects)) template objects)))

(times 150
  (let* ((time (make-time time-utc 0 (- (random-integer 30000000000) 15000000000)))
         (text (date->string (time-utc->date time (* 900 (- (random-integer 97) 48))) "~4"))
         (template (text-of "~~~~YmdHzbey4Nq-" 6))
         (input (text-of "0129 -+:ZJan" 10)))
    (expect (time=? time (date->time-utc (string->date text "~4"))) 'date text)
    (expect-clean "string->date" (lambda () (string->date input template)) input template)
    (expect-clean "date->string" (lambda () (date->string (current-date) template)) template)))

(finish)
