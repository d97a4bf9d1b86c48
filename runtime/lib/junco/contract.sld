(define-library (junco contract)
  (export protect define/contract any/c and/c or/c listof cons/c vectorof ->
          contract-violation? contract-violation-expected contract-violation-given
          contract-violation-blamed contract-violation-other)
  (import (junco internal contract)))
