(import (scheme base) (srfi 227) (srfi 227 definition) (support examples))

(define n 10)
(define-optionals (outer n (m (* n 2)) . rest) (list n m rest))
(define-optionals* (inner n (m (* n 2)) (k (+ m 1))) (list n m k))

(examples
  ((outer 1) => (1 20 ())) ((outer 1 2 3) => (1 2 (3))) ((inner 1) => (1 2 3))
 ((inner 1 5) => (1 5 6))
  ((inner 1 2 3 4) fails "given 4") (((opt-lambda all all) 1) => (1))
 (((opt*-lambda ((a 1) (b a)) b)) => 1)
  ((let-optionals '(1) (a (b n)) (list a b)) => (1 10)) ((let-optionals* '() ((n 1) (b n)) b) => 1))

(finish)
