;; Regular expressions. An SRE is parsed into a tree, the tree becomes an automaton, and a search
;; follows all of its paths at once (Thompson's construction, run as Pike does). So a search takes
;; time in proportion to the text times the pattern, and there are no back references.
(define-library (srfi 115)
  (export regexp regexp? valid-sre? rx regexp->sre char-set->sre
          regexp-matches regexp-matches? regexp-search regexp-replace regexp-replace-all
          regexp-fold regexp-extract regexp-split regexp-partition
          regexp-match? regexp-match-count regexp-match-submatch regexp-match-submatch-start
          regexp-match-submatch-end regexp-match->list)
  (import (junco primitives) (scheme base) (scheme char) (srfi 1) (srfi 14) (srfi 69)
          (junco internal char-sets) (junco internal procedures)
          (only (junco internal strings) concatenate-strings))
  (include "115/classes.scm" "115/parse.scm" "115/automaton.scm" "115/positions.scm"
           "115/search.scm" "115/interface.scm"))
