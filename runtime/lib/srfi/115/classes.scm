;; The named sets of characters, and sets that ignore case.

(define cased (char-set-union char-set:lower-case char-set:upper-case char-set:title-case))
(define word-characters (char-set-adjoin char-set:letter+digit #\_))
(define invisible (unicode-class 'other))

(define (named-class name ignore-case?)
  (case name
    ((any) char-set:full)
    ((nonl) (char-set-delete char-set:full #\newline #\return))
    ((ascii) char-set:ascii)
    ((lower-case lower) (if ignore-case? cased char-set:lower-case))
    ((upper-case upper) (if ignore-case? cased char-set:upper-case))
    ((title-case title) (if ignore-case? cased char-set:title-case))
    ((alphabetic alpha) char-set:letter)
    ((numeric num digit) char-set:digit)
    ((alphanumeric alphanum alnum) char-set:letter+digit)
    ((punctuation punct) char-set:punctuation)
    ((symbol sym) char-set:symbol)
    ((graphic graph) char-set:graphic)
    ((whitespace white space) char-set:whitespace)
    ((printing print) char-set:printing)
    ((control cntrl) invisible)
    ((hex-digit xdigit) char-set:hex-digit)
    (else #f)))

;; Each character that folding changes, with what it becomes.
(define foldings
  (char-set-fold (lambda (c pairs)
                   (if (char=? c (char-foldcase c)) pairs (cons (cons c (char-foldcase c)) pairs)))
                 '() cased))

(define ascii-foldings
  (map (lambda (i) (cons (integer->char (+ 65 i)) (integer->char (+ 97 i)))) (iota 26)))

(define (in-every-case set ascii?)
  (define (adding to from set)
    (list->char-set (filter-map (lambda (pair) (and (char-set-has? set (from pair)) (to pair)))
                                (if ascii? ascii-foldings foldings))
                    set))
  (adding car cdr (adding cdr car set)))
