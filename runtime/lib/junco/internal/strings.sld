;; What SRFI 13 and SRFI 130 share.
(define-library (junco internal strings)
  (export string-null? string-every string-any string-tabulate reverse-list->string string-join
          string-take string-take-right string-drop string-drop-right string-pad string-pad-right
          string-trim string-trim-right string-trim-both
          string-prefix-length string-suffix-length string-prefix? string-suffix?
          string-count string-contains string-reverse string-concatenate string-concatenate-reverse
          string-fold string-fold-right string-unfold string-unfold-right string-replace
          string-filter
          ;; For the two libraries' own procedures.
          a-criterion satisfies? scan-forward scan-backward common-prefix common-suffix
          search-forward restart-vector advance-match select-characters replicate
          concatenate-strings)
  (import (junco primitives) (scheme base) (scheme char)
          (junco internal char-sets) (junco internal procedures))
  (include "strings/searching.scm" "strings/building.scm"))
