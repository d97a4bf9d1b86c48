;; Comparators.
(define-library (srfi 128)
  (export comparator? comparator-ordered? comparator-hashable? make-comparator make-pair-comparator
          make-list-comparator make-vector-comparator make-eq-comparator make-eqv-comparator
          make-equal-comparator boolean-hash char-hash char-ci-hash string-hash string-ci-hash
          (rename srfi-128:symbol-hash symbol-hash) number-hash hash-bound hash-salt
          make-default-comparator default-hash comparator-register-default!
          comparator-type-test-predicate comparator-equality-predicate
          comparator-ordering-predicate comparator-hash-function comparator-test-type
          comparator-check-type comparator-hash =? <? >? <=? >=? comparator-if<=>)
  (import (junco primitives) (scheme base) (scheme char)
          (only (srfi 69) hash hash-by-identity string-hash string-ci-hash)
          (junco internal comparators) (junco internal procedures))
  (include "128/making.scm" "128/using.scm"))
