;; The one type of hash table, under SRFI 69's names.
(define-library (junco internal tables)
  (export make-hash-table hash-table? alist->hash-table
          hash-table-equivalence-function hash-table-hash-function
          hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete!
          hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
          hash-table->alist hash-table-copy hash-table-merge!
          hash string-hash string-ci-hash hash-by-identity
          ;; For the other interfaces.
          table-mutable? some-key freeze-table! clear-table! table-weak? weaken-table!
          table-with delete-key! symbol-hash)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (only (junco internal control) error))
  (include "tables/hashes.scm" "tables/table.scm" "tables/custom.scm" "tables/weak.scm"
           "tables/traversal.scm"))
