(import (scheme base) (scheme eval) (support examples))

(define (same? name a b) (eq? (eval name (environment a)) (eval name (environment b))))

(examples
  ((cond-expand ((and srfi-0 srfi-6 srfi-16 srfi-23 srfi-30 srfi-34 srfi-46 srfi-62 srfi-87 srfi-98)
                 'all)) => all)
  ((cond-expand ((and (library (scheme mapping hash)) (not (library (scheme lists)))) 'found))
   => found)
  ((same? 'fold '(scheme list) '(srfi 1)) => #t)
 ((same? 'hashmap '(scheme mapping hash) '(srfi 146 hash)) => #t)
  ((eval '(case 1 ((2) 2) (else => (lambda (x) x)))
         (environment '(srfi 87) '(only (scheme base) lambda))) => 1))

(finish)
