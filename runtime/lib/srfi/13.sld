;; The string library. Where it extends a procedure of R7RS or SRFI 69, it takes their arguments
;; too.
(define-library (srfi 13)
  (export string? string-null? string-every string-any make-string string string-tabulate
          string->list list->string reverse-list->string string-join
          string-length string-ref string-copy substring/shared string-copy!
          string-take string-take-right string-drop string-drop-right string-pad string-pad-right
          string-trim string-trim-right string-trim-both string-set! string-fill!
          string-compare string-compare-ci string<> string= string< string> string<= string>=
          string-ci<> string-ci= string-ci< string-ci> string-ci<= string-ci>=
          (rename srfi-13:string-hash string-hash) string-hash-ci
          string-prefix-length string-suffix-length string-prefix-length-ci string-suffix-length-ci
          string-prefix? string-suffix? string-prefix-ci? string-suffix-ci?
          string-index string-index-right string-skip string-skip-right string-count
          string-contains string-contains-ci
          (rename srfi-13:string-titlecase string-titlecase) string-titlecase!
          (rename srfi-13:string-upcase string-upcase) string-upcase!
          (rename srfi-13:string-downcase string-downcase) string-downcase!
          string-reverse string-reverse! string-append string-concatenate
          string-concatenate/shared string-append/shared
          string-concatenate-reverse string-concatenate-reverse/shared
          (rename srfi-13:string-map string-map) string-map! string-fold string-fold-right
          string-unfold string-unfold-right
          (rename srfi-13:string-for-each string-for-each) string-for-each-index
          xsubstring string-xcopy! string-replace string-tokenize string-filter string-delete
          string-parse-start+end string-parse-final-start+end let-string-start+end
          check-substring-spec substring-spec-ok?
          make-kmp-restart-vector kmp-step string-kmp-partial-search)
  (import (junco primitives) (scheme base) (scheme char) (only (srfi 14) char-set:graphic)
          (junco internal procedures) (junco internal strings))
  (include "13/comparing.scm" "13/changing.scm" "13/low-level.scm"))
