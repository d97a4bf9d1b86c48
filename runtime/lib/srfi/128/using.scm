;; Taking comparators apart, and comparing with them.

(define-procedure (comparator-ordered? (c a-comparator)) (and (ordering c) #t))
(define-procedure (comparator-hashable? (c a-comparator)) (and (hasher c) #t))
(define-procedure (comparator-type-test-predicate (c a-comparator)) (type-test c))
(define-procedure (comparator-equality-predicate (c a-comparator)) (equality c))

(define (ordering-of who c) (or (ordering c) (%fail who "a comparator with an ordering" c)))
(define (hasher-of who c) (or (hasher c) (%fail who "a comparator with a hash procedure" c)))

(define-procedure (comparator-ordering-predicate (c a-comparator))
  (or (ordering c) (lambda (a b) (ordering-of 'comparator-ordering-predicate c))))

(define-procedure (comparator-hash-function (c a-comparator))
  (or (hasher c) (lambda (x) (hasher-of 'comparator-hash-function c))))

(define-procedure (comparator-hash (c a-comparator) x) ((hasher-of 'comparator-hash c) x))
(define-procedure (comparator-test-type (c a-comparator) x) ((type-test c) x))

(define-procedure (comparator-check-type (c a-comparator) x)
  (if ((type-test c) x) #t (%fail 'comparator-check-type "a value of the comparator's type" x)))

(define-syntax define-relation
  (syntax-rules ()
    ((_ (name c a b) holds?)
     (define name
       (case-lambda
         ((c a b) (a-comparator 'name c) (and holds? #t))
         ((c a b . more) (and (name c a b) (%apply name (cons c (cons b more))))))))))

(define-relation (=? c a b) ((equality c) a b))
(define-relation (<? c a b) ((ordering-of '<? c) a b))
(define-relation (>? c a b) ((ordering-of '>? c) b a))
(define-relation (<=? c a b) (or ((ordering-of '<=? c) a b) ((equality c) a b)))
(define-relation (>=? c a b) (or ((ordering-of '>=? c) b a) ((equality c) a b)))

(define-syntax comparator-if<=>
  (syntax-rules ()
    ((_ a b less same greater) (comparator-if<=> default-comparator a b less same greater))
    ((_ comparator a b less same greater)
     (let ((c comparator) (x a) (y b))
       (cond ((=? c x y) same) ((<? c x y) less) (else greater))))))
