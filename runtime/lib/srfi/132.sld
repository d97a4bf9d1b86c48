;; Sorting. Every sort here is stable.
(define-library (srfi 132)
  (export list-sorted? list-sort list-stable-sort list-sort! list-stable-sort!
          list-merge list-merge! list-delete-neighbor-dups list-delete-neighbor-dups!
          vector-sorted? vector-sort vector-stable-sort vector-sort! vector-stable-sort!
          vector-merge vector-merge! vector-delete-neighbor-dups vector-delete-neighbor-dups!
          vector-find-median vector-find-median! vector-select! vector-separate!)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal lists))
  (include "132/sorting.scm" "132/ordered.scm" "132/selecting.scm"))
