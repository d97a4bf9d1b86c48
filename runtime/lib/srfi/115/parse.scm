;; From an SRE to a tree, which is a character set or one of:
;;
;;   (sequence tree ...)  (either tree ...)  (repeat least most greedy? tree)  (group number tree)
;;   (at test)  (look ahead? wanted tree)
;;
;; `most` is #f for no limit, and a test takes a scan and a position.

;; Limits both an SRE and its automaton, so that one that is circular or repeats a great deal is
;; refused.
(define largest-pattern 100000)

(define-record-type parser
  (make-parser reject budget names lazy?)
  parser?
  (reject parser-reject)
  (budget parser-budget set-parser-budget!)
  ;; A name or #f for each group, the latest first.
  (names parser-names set-parser-names!)
  (lazy? parser-lazy? set-parser-lazy!))

;; `given` is the part at fault, or #f for the whole SRE.
(define (reject parser expected given) ((parser-reject parser) expected given))

(define (spend! parser)
  (set-parser-budget! parser (- (parser-budget parser) 1))
  (when (< (parser-budget parser) 0)
    (reject parser "a pattern of at most 100000 parts, with each repetition written out" #f)))

;; The modes are a list of those that hold, out of `w/nocase`, `w/ascii` and `w/nocapture`.
(define (enter-mode name modes)
  (case name
    ((w/case) (delete 'w/nocase modes))
    ((w/unicode) (delete 'w/ascii modes))
    (else (lset-adjoin eq? modes name))))

(define (universe modes) (if (memq 'w/ascii modes) char-set:ascii char-set:full))

(define (literal-class set modes)
  (if (memq 'w/nocase modes) (in-every-case set (memq 'w/ascii modes)) set))

(define (ranges->char-set parser specs)
  (let loop ((ends (append-map (lambda (spec)
                                 (cond ((char? spec) (list spec))
                                       ((string? spec) (string->list spec))
                                       (else (reject parser "characters to end a range" spec))))
                               specs))
             (set char-set:empty))
    (cond ((null? ends) set)
          ((null? (cdr ends)) (reject parser "two characters for each range" specs))
          (else (loop (cddr ends)
                      (set-or set (code-range->char-set (char->integer (car ends))
                                                        (+ 1 (char->integer (cadr ends))))))))))

(define (parse parser sre modes)
  (spend! parser)
  (cond ((char? sre) (literal-class (char-set sre) modes))
        ((char-set? sre) (literal-class sre modes))
        ((string? sre) (parse-sequence parser (string->list sre) modes))
        ((regexp? sre) (parse parser (regexp-source sre) modes))
        ((symbol? sre) (parse-name parser sre modes))
        ((not (and (pair? sre) (list? sre))) (reject parser "an SRE" sre))
        ((and (string? (car sre)) (null? (cdr sre)))
         (literal-class (string->char-set (car sre)) modes))
        (else (parse-form parser sre modes))))

(define (parse-each parser sres modes) (map (lambda (sre) (parse parser sre modes)) sres))

(define (parse-sequence parser sres modes)
  (let ((trees (parse-each parser sres modes)))
    (if (= (length trees) 1) (car trees) (cons 'sequence trees))))

(define (parse-classes parser sres modes)
  (map (lambda (sre)
         (let ((tree (parse parser sre modes)))
           (if (char-set? tree) tree (reject parser "a set of characters" sre))))
       sres))

(define (word-class modes) (set-and word-characters (universe modes)))

(define (parse-name parser name modes)
  (define (at-word-edge holds?) `(at ,(word-edge-test (word-class modes) holds?)))
  (let ((ascii? (memq 'w/ascii modes)))
    (case name
      ((bos) `(at ,at-start?))
      ((eos) `(at ,at-end?))
      ((bol) `(at ,at-line-start?))
      ((eol) `(at ,at-line-end?))
      ((bow) (at-word-edge (lambda (before? after?) (and after? (not before?)))))
      ((eow) (at-word-edge (lambda (before? after?) (and before? (not after?)))))
      ((nwb) (at-word-edge eq?))
      ((word) (parse parser '(word+ any) modes))
      ((bog eog) (if ascii? '(sequence) `(at ,between-graphemes?)))
      ((grapheme)
       (if ascii?
           char-set:ascii
           `(sequence ,char-set:full
                      (repeat 0 #f #t (sequence (at ,within-grapheme?) ,char-set:full))
                      (at ,between-graphemes?))))
      (else (let ((set (named-class name (memq 'w/nocase modes))))
              (cond ((not set) (reject parser "an SRE" name))
                    (ascii? (set-and set char-set:ascii))
                    (else set)))))))

(define (parse-form parser sre modes)
  (define operands (cdr sre))
  (define (operand i valid? expected)
    (if (and (< i (length operands)) (valid? (list-ref operands i)))
        (list-ref operands i)
        (reject parser expected sre)))
  (define (body skipped) (parse-sequence parser (drop operands skipped) modes))
  (define (repeat least most greedy? skipped)
    (unless greedy? (set-parser-lazy! parser #t))
    `(repeat ,least ,most ,greedy? ,(body skipped)))
  (define (least) (operand 0 count? "a count of repetitions"))
  (define (most)
    (operand 1 (lambda (n) (or (not n) (and (count? n) (>= n (least)))))
             "a greatest count no less than the least"))
  (define (group name skipped)
    (cond ((memq 'w/nocapture modes) (body skipped))
          (else (set-parser-names! parser (cons name (parser-names parser)))
                (let ((number (length (parser-names parser)))) `(group ,number ,(body skipped))))))
  (define (look ahead? wanted) `(look ,ahead? ,wanted ,(body 0)))
  (define (classes) (parse-classes parser operands modes))
  (define (as-word tree)
    `(sequence ,(parse-name parser 'bow modes) ,tree ,(parse-name parser 'eow modes)))
  (case (car sre)
    ((: seq) (body 0))
    ((or |\||) (let ((trees (parse-each parser operands modes)))
                 (if (every char-set? trees) (apply char-set-union trees) (cons 'either trees))))
    ((* zero-or-more) (repeat 0 #f #t 0))
    ((+ one-or-more) (repeat 1 #f #t 0))
    ((? optional) (repeat 0 1 #t 0))
    ((= exactly) (repeat (least) (least) #t 1))
    ((>= at-least) (repeat (least) #f #t 1))
    ((** repeated) (repeat (least) (most) #t 2))
    ((*? non-greedy-zero-or-more) (repeat 0 #f #f 0))
    ((?? non-greedy-optional) (repeat 0 1 #f 0))
    ((**? non-greedy-repeated) (repeat (least) (most) #f 2))
    (($ submatch) (group #f 0))
    ((-> => submatch-named) (group (operand 0 symbol? "a symbol to name a submatch") 1))
    ((w/case w/nocase w/ascii w/unicode w/nocapture)
     (parse-sequence parser operands (enter-mode (car sre) modes)))
    ((word) (as-word (body 0)))
    ((word+)
     (as-word `(repeat 1 #f #t ,(set-and (word-class modes) (apply char-set-union (classes))))))
    ((look-ahead) (look #t #t))
    ((look-behind) (look #f #t))
    ((neg-look-ahead) (look #t #f))
    ((neg-look-behind) (look #f #f))
    ((char-set) (operand 0 string? "a string of characters") (parse parser operands modes))
    ((/ char-range) (literal-class (ranges->char-set parser operands) modes))
    ((and &) (apply char-set-intersection (if (null? operands) (list (universe modes)) (classes))))
    ((- difference) (operand 0 values "a set to take from") (apply char-set-difference (classes)))
    ((~ complement) (apply char-set-difference (universe modes) (classes)))
    ((backref) (reject parser "no back reference, which cannot be matched in linear time" sre))
    (else (reject parser "an SRE" sre))))
