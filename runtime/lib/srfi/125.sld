;; Intermediate hash tables. They are SRFI 69's, and where the two give one name to procedures that
;; take different arguments, these take both kinds.
(define-library (srfi 125)
  (export (rename srfi-125:make-hash-table make-hash-table) hash-table hash-table-unfold
          (rename srfi-125:alist->hash-table alist->hash-table)
          hash-table? hash-table-contains? hash-table-exists? hash-table-empty? hash-table=?
          hash-table-mutable? hash-table-ref hash-table-ref/default
          (rename srfi-125:hash-table-set! hash-table-set!)
          (rename srfi-125:hash-table-delete! hash-table-delete!) hash-table-intern!
          (rename srfi-125:hash-table-update! hash-table-update!) hash-table-update!/default
          hash-table-pop! hash-table-clear! hash-table-size hash-table-keys hash-table-values
          hash-table-entries hash-table-find hash-table-count
          hash-table-map hash-table-for-each hash-table-walk hash-table-map! hash-table-map->list
          (rename srfi-125:hash-table-fold hash-table-fold) hash-table-prune!
          (rename srfi-125:hash-table-copy hash-table-copy) hash-table-empty-copy hash-table->alist
          hash-table-union! (rename srfi-125:hash-table-merge! hash-table-merge!)
          hash-table-intersection! hash-table-difference! hash-table-xor!
          hash string-hash string-ci-hash hash-by-identity
          hash-table-equivalence-function hash-table-hash-function)
  (import (junco primitives) (scheme base) (srfi 69)
          (only (junco internal tables) delete-key! freeze-table! some-key table-mutable?
                table-weak? weaken-table!)
          (junco internal comparators) (junco internal procedures))
  (include "125/making.scm" "125/using.scm"))
