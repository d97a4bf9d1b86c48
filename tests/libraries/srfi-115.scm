(import (scheme base) (srfi 14) (srfi 115) (support examples))

(define (found sre text . range)
  (let ((m (apply regexp-search sre text range))) (and m (regexp-match->list m))))
(define setting (regexp-search '(: (-> key (+ alpha)) "=" (or (-> value (+ num)) (-> value "x"))
                                 (? ($ ";"))) " a=x"))

(examples
  ((regexp? (regexp (rx "a" ,"b"))) => #t) ((regexp->sre (rx "a")) => (: "a"))
  ((char-set->sre (char-set #\a #\b #\x)) => (/ "abxx"))
  ((map valid-sre?
        '((* any) (oops) (** 2 1 "a") (/ "a") (~ "ab") (backref 1) (= 999 (= 999 "a")) 5))
   => (#t #f #f #f #f #f #f #f))
  ((valid-sre? (after (x (list '* #f)) (set-car! (cdr x) x))) => #f)
 ((regexp-search 'oops "") fails)
  ((regexp-matches? '(* alpha) "ab1" 0 2) => #t) ((regexp-matches '(* alpha) "ab1") => #f)
  ((list (regexp-match? setting) (regexp-match-count setting) (regexp-match-submatch setting 'value)
         (regexp-match-submatch-start setting 'key) (regexp-match-submatch-end setting 0)
         (regexp-match-submatch setting 4))
   => (#t 4 "x" 1 4 #f))
  ((regexp-match-submatch setting 5) fails) ((regexp-match-submatch setting 'other) fails))

(examples
  ((found '(or "a" "ab") "xab") => ("ab"))
 ((found '(: "<" ($ (*? any)) ">") "<a><b>") => ("<a>" "a"))
  ((found '(: ($ (?? "a")) ($ (**? 1 3 "a"))) "aaa") => ("a" "" "a"))
  ((found '(: (* ($ alpha)) (w/nocapture ($ num)) (>= 2 "-") (= 1 any)) "ab1--x") => ("ab1--x" "b"))
  ((found '(w/nocase (+ (/ "αω")) (w/case "x")) "ΣςX Σςx") => ("Σςx"))
 ((found '(w/nocase (~ ("a"))) "Ab") => ("b"))
  ((found '(+ (- (& alpha (w/ascii any)) ("aeiou"))) "éaxyo") => ("xy"))
  ((found '(: bol (+ any) eol) "\r\n") => ("\r\n")) ((found '(: bos "b" eos) "abc" 1 2) => ("b"))
  ((found '(: nwb (word+ num)) "a1") => #f) ((found '(word "b" (* alpha)) "ab bc") => ("bc"))
  ((found '(: (look-behind "$") (+ num) (neg-look-ahead (or num "%"))) "1 $22% $33") => ("33"))
  ((regexp-extract 'grapheme "e\x301;\r\n\x1F1EB;\x1F1F7;\x1F1EB;")
   => ("e\x301;" "\r\n" "\x1F1EB;\x1F1F7;" "\x1F1EB;"))
  ((found '(: (* (* (or "a" "aa"))) "b") (make-string 300 #\a)) => #f))

(examples
  ((regexp-fold 'word (lambda (i m s all) (cons i all)) '() "a bc d"
                (lambda (i m s all) (cons i all))) => (6 4 1 0))
  ((regexp-extract '(* num) "a12b3") => ("12" "3"))
 ((regexp-split '(",;") "a,,b;") => ("a" "" "b" ""))
  ((regexp-partition '(+ num) "1a2") => ("" "1" "a" "2")) ((regexp-partition 'num "") => (""))
  ((regexp-replace '(+ space) "a b c" "_") => "a_b c")
 ((regexp-replace 'space "a b c" "_" 0 #f 1) => "a b_c")
  ((regexp-replace "b" "abc" '(post "-" pre)) => "ac-ac") ((regexp-replace "x" "abc" "y" 1) => "bc")
  ((regexp-replace-all '(: ($ alpha) num) "a1 b2" 1) => "a b")
 ((regexp-replace-all 'bol "a\nb" ">") => ">a\n>b")
  ((regexp-replace-all 'eol "a\nb" ";") => "a;\nb;"))

(finish)
