;; Contracts with blame, and the guards and pending checks that they share with types.
(define-library (junco internal contract)
  (export protect define/contract any/c and/c or/c listof cons/c vectorof ->
          contract-violation? contract-violation-expected contract-violation-given
          contract-violation-blamed contract-violation-other
          ;; For j.
          listof-as
          ;; For (junco internal boundary).
          %enter-check %leave-check call-merging make-check
          make-guard mark-original mark-state)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal lists) (junco internal control))
  (include "contract/combinators.scm" "contract/merging.scm" "contract/guards.scm"
           "contract/define.scm"))
