;; The persistent table behind sets, bags, mappings and hashmaps: a search tree or a hash trie of
;; entries, each a pair of a key and a value. A change shares all but one path with the original.
(define-library (junco internal dictionaries)
  (export empty-dictionary of-kind kind? dictionary-comparator dictionary-size dictionary-root
          with-tree emptied become! find-entry put-entry add-entry drop-key fold-entries
          search-entries filter-entries subset? chained? register-kind! a-usable-comparator
          tree-split tree-join tree-end tree-neighbour tree-fold-backward)
  (import (junco primitives) (scheme base) (only (srfi 69) hash)
          (junco internal comparators) (junco internal procedures))
  (include "dictionaries/trees.scm" "dictionaries/tries.scm" "dictionaries/dictionary.scm"))
