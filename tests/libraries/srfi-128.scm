(import (scheme base) (scheme char) (srfi 128) (srfi 132) (support examples))

(define default (make-default-comparator))
(define reals (make-comparator real? = < number-hash))
(define unordered (make-comparator symbol? eq? #f #f))
(define pairs (make-pair-comparator reals default))
(define lists (make-list-comparator reals list? null? car cdr))
(define vectors (make-vector-comparator reals vector? vector-length vector-ref))
(define (same-hash? comparator a b)
  (= (comparator-hash comparator a) (comparator-hash comparator b)))

(define-record-type coin (make-coin worth) coin? (worth worth))
(comparator-register-default!
 (make-comparator coin? #t (lambda (a b) (< (worth a) (worth b))) worth))

(examples
  ((comparator? reals) => #t) ((map comparator-ordered? (list reals unordered)) => (#t #f))
  ((map comparator-hashable? (list reals unordered)) => (#t #f)) ((make-comparator 1 = < #f) fails)
  ((eq? real? (comparator-type-test-predicate reals)) => #t)
 ((eq? = (comparator-equality-predicate reals)) => #t)
  (((comparator-ordering-predicate unordered) 'a 'b) fails "an ordering")
  (((comparator-hash-function unordered) 'a) fails "a hash procedure")
  ((comparator-test-type lists '(1 a)) => #f) ((comparator-check-type pairs '(1 . a)) => #t)
  ((comparator-check-type vectors #(a)) fails)
  ((list (=? reals 1 1.0 1) (<? reals 1 2 2) (<=? reals 1 2 2) (>? reals 2 1) (>=? reals 1 2))
   => (#t #f #t #t #f))
  ((list (<? pairs '(1 . a) '(1 . b)) (<? lists '(1 9) '(2)) (<? vectors #(1 9) #(2)))
   => (#t #t #f))
  ((list (same-hash? pairs '(1) '(1.0)) (same-hash? lists '(1) '(1.0))
         (same-hash? vectors #(1) #(1.0))) => (#t #t #t))
  ((map (lambda (c) (=? c (list 1) (list 1)))
        (list (make-eq-comparator) (make-eqv-comparator) (make-equal-comparator)))
   => (#f #f #t))
  ((comparator-if<=> 1 2 'less 'same 'greater) => less)
 ((comparator-if<=> reals 1 1.0 'less 'same 'greater) => same))

(examples
  ((list-sort (comparator-ordering-predicate default)
              '(#u8(1) #(1) 2 1+i 1 b a "s" #\c #t #f (1) ()))
   => (() (1) #f #t #\c "s" a b 1 1+i 2 #(1) #u8(1)))
  ((=? default '(1 #(2)) '(1.0 #(2.0))) => #t) ((same-hash? default '(1 #(2)) '(1.0 #(2.0))) => #t)
  ((list (<? default (make-coin 1) (make-coin 2)) (=? default (make-coin 1) (make-coin 1)))
   => (#t #t))
  ((equal? (map default-hash '(#t #\a a 1.5))
           (list (boolean-hash #t) (char-ci-hash #\A) (symbol-hash 'a) (number-hash 3/2)))
   => #t)
  ((char-hash 1) fails) ((exact-integer? (default-hash (after (x (list 1)) (set-cdr! x x)))) => #t)
  ((< -1 (hash-salt) (hash-bound)) => #t))

(define (ring . items)
  (after (pairs (list-copy items)) (set-cdr! (list-tail pairs (- (length items) 1)) pairs)))

(define (knot) (after (v (vector #f #f)) (vector-fill! v (cons v v))))

(examples
  ((list (=? default (ring 1) (ring 1.0 1)) (=? default (ring 1) (ring 1 2))) => (#t #f))
  ((<=? default (ring 1) (ring 1 1) (ring 1 2)) => #t) ((=? default (knot) (knot)) => #t))

(finish)
