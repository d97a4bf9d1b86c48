;; Comparators and hash procedures.

(define (procedure-or-false? x) (or (not x) (procedure? x)))
(define (procedure-or-true? x) (or (eq? x #t) (procedure? x)))
(define-check a-procedure-or-false procedure-or-false? "a procedure or #f")
(define-check a-procedure-or-true procedure-or-true? "a procedure")

;; As in the SRFI's drafts, #t accepts any value as the type test, and stands for the ordering's own
;; equality.
(define-procedure (make-comparator (member? a-procedure-or-true) (same? a-procedure-or-true)
                                   (less? a-procedure-or-false) (hash a-procedure-or-false))
  (when (eq? same? #t) (a-procedure 'make-comparator less?))
  (let ((same? (if (eq? same? #t) (lambda (a b) (not (or (less? a b) (less? b a)))) same?)))
    (new-comparator (if (eq? member? #t) (lambda (x) #t) member?) same? less? hash
                    (and less? (lambda (a b) (cond ((less? a b) -1) ((same? a b) 0) (else 1)))))))

(define (make-default-comparator) default-comparator)

(define-procedure (comparator-register-default! (comparator a-comparator))
  (register-default! comparator))

;; The default order, with `hash` to part what only that takes to be the same, such as 1 and 1.0.
(define (comparator-with same? hash)
  (comparator-from-three-way
   (type-test default-comparator) same?
   (lambda (a b)
     (let ((order (default-compare a b)))
       (if (and (eq? order 0) (not (same? a b))) (default-compare (hash a) (hash b)) order)))
   default-hash))

(define eq-comparator (comparator-with eq? hash-by-identity))
(define eqv-comparator (comparator-with eqv? hash-by-identity))
(define equal-comparator (comparator-with equal? hash))
(define (make-eq-comparator) eq-comparator)
(define (make-eqv-comparator) eqv-comparator)
(define (make-equal-comparator) equal-comparator)

(define-procedure (make-pair-comparator (first a-comparator) (second a-comparator))
  (comparator-from-three-way
   (lambda (x) (and (pair? x) ((type-test first) (car x)) ((type-test second) (cdr x))))
   (lambda (a b) (and ((equality first) (car a) (car b)) ((equality second) (cdr a) (cdr b))))
   (and (three-way first) (three-way second)
        (lambda (a b)
          (let ((order ((three-way first) (car a) (car b))))
            (if (eq? order 0) ((three-way second) (cdr a) (cdr b)) order))))
   (and (hasher first) (hasher second)
        (lambda (x)
          (mix-hashes (mix-hashes 1 ((hasher first) (car x))) ((hasher second) (cdr x)))))))

;; `(compare-by compare a b)` orders two sequences, and `(fold combine initial x)` visits one.
(define (sequence-comparator element member? compare-by fold)
  (define (same-or-not x y) (if ((equality element) x y) 0 1))
  (comparator-from-three-way
   (lambda (x)
     (and (member? x) (fold (lambda (y all?) (and all? ((type-test element) y) #t)) #t x)))
   (lambda (a b) (eq? 0 (compare-by same-or-not a b)))
   (and (three-way element) (lambda (a b) (compare-by (three-way element) a b)))
   (and (hasher element)
        (lambda (x) (fold (lambda (y code) (mix-hashes code ((hasher element) y))) 1 x)))))

(define-procedure (make-list-comparator (element a-comparator) (member? a-procedure)
                                        (empty? a-procedure) (head a-procedure) (tail a-procedure))
  (sequence-comparator
   element member?
   (lambda (compare a b)
     (let loop ((a a) (b b))
       (cond ((empty? a) (if (empty? b) 0 -1))
             ((empty? b) 1)
             (else (let ((order (compare (head a) (head b))))
                     (if (eq? order 0) (loop (tail a) (tail b)) order))))))
   (lambda (combine initial x)
     (do ((x x (tail x)) (result initial (combine (head x) result))) ((empty? x) result)))))

(define-procedure (make-vector-comparator (element a-comparator) (member? a-procedure)
                                          (length a-procedure) (ref a-procedure))
  (sequence-comparator
   element member?
   (lambda (compare a b) (compare-sequences compare length ref a b))
   (lambda (combine initial x)
     (do ((size (length x)) (i 0 (+ i 1)) (result initial (combine (ref x i) result)))
         ((>= i size) result)))))

(define-check a-boolean boolean? "a boolean")
(define-procedure (boolean-hash (b a-boolean)) (hash b))
(define-procedure (char-hash (c a-char)) (hash c))
(define-procedure (char-ci-hash (c a-char)) (hash (char-foldcase c)))
(define-procedure ((rename srfi-128:symbol-hash symbol-hash) (s a-symbol)) (hash s))
(define-procedure (number-hash (z a-number)) (number-code z))

(define salt (%random-integer (%random-state) hash-limit))
(define-syntax hash-bound (syntax-rules () ((_) hash-limit)))
(define-syntax hash-salt (syntax-rules () ((_) salt)))
