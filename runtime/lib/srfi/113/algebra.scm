;; Comparing and combining sets and bags, and what only bags have.

(define (check-alike who kind c others)
  (check-each who (of-kind kind) (cons c others))
  (for-each (lambda (other)
              (unless (eq? (dictionary-comparator other) (dictionary-comparator c))
                (%fail who "one comparator in all its arguments" other)))
            others))

(define (within? a b) (subset? <= a b))
(define (properly-within? a b) (and (within? a b) (not (within? b a))))
(define (same-elements? a b) (and (= (dictionary-size a) (dictionary-size b)) (subset? = a b)))

(define-syntax define-relation
  (syntax-rules ()
    ((_ of-set of-bag (a b) related?)
     (define-twins (who kind of-set of-bag) (c . others)
       (check-alike who kind c others)
       (chained? who kind (lambda (a b) related?) (cons c others))))))

(define-relation set=? bag=? (a b) (same-elements? a b))
(define-relation set<? bag<? (a b) (properly-within? a b))
(define-relation set>? bag>? (a b) (properly-within? b a))
(define-relation set<=? bag<=? (a b) (within? a b))
(define-relation set>=? bag>=? (a b) (within? b a))

;; A sum, since the order of the entries may depend on how the collection was made.
(define (collection-hash c)
  (let ((hash (hasher (dictionary-comparator c))))
    (fold-entries (lambda (entry sum) (+ sum (* (cdr entry) (if hash (hash (car entry)) 1)))) 0 c)))

(define set-comparator (new-comparator set? same-elements? #f collection-hash #f))
(define bag-comparator (new-comparator bag? same-elements? #f collection-hash #f))

;; Each element of another collection gets the count `(merge ours theirs)`.
(define (merge-counts who kind merge c others)
  (check-alike who kind c others)
  (fold (lambda (other c)
          (fold-entries (lambda (entry c)
                          (recount who c (car entry) (lambda (ours) (merge ours (cdr entry)))))
                        c other))
        c others))

(define-updates (who kind c set-union set-union! bag-union bag-union!) ((c (of-kind kind)) . others)
  (merge-counts who kind max c others))

(define-updates (who kind c set-difference set-difference! bag-difference bag-difference!)
    ((c (of-kind kind)) . others)
  (merge-counts who kind - c others))

(define-updates (who kind c set-xor set-xor! bag-xor bag-xor!) ((c (of-kind kind)) other)
  (merge-counts who kind (lambda (ours theirs) (abs (- ours theirs))) c (list other)))

(define (recount-all who change c)
  (fold-entries (lambda (entry result)
                  (recount who result (car entry) (lambda (old) (change (car entry) old))))
                c c))

(define-updates (who kind c set-intersection set-intersection! bag-intersection bag-intersection!)
    ((c (of-kind kind)) . others)
  (begin
    (check-alike who kind c others)
    (fold (lambda (other c) (recount-all who (lambda (x count) (min count (count-of other x))) c))
          c others)))

(define-syntax a-bag (syntax-rules () ((_ who x) ((of-kind 'bag) who x))))
(define-syntax a-set (syntax-rules () ((_ who x) ((of-kind 'set) who x))))

(define-procedure (bag-sum (b a-bag) . others) (bag-copy (merge-counts 'bag-sum 'bag + b others)))
(define-procedure (bag-sum! (b a-bag) . others)
  (become! b (merge-counts 'bag-sum! 'bag + b others)))

(define-procedure (bag-product! (factor a-count) (b a-bag))
  (become! b (recount-all 'bag-product! (lambda (x count) (* count factor)) b)))

(define-procedure (bag-product (factor a-count) (b a-bag)) (bag-product! factor (bag-copy b)))
(define-procedure (bag-unique-size (b a-bag)) (dictionary-size b))
(define-procedure (bag-element-count (b a-bag) x) (count-of b x))

(define-procedure (bag-fold-unique (combine a-procedure) initial (b a-bag))
  (fold-entries (lambda (entry result) (combine (car entry) (cdr entry) result)) initial b))

(define-procedure (bag-for-each-unique (visit a-procedure) (b a-bag))
  (bag-fold-unique (lambda (x count nothing) (visit x count) nothing) (if #f #f) b))

(define-procedure (bag-increment! (b a-bag) x (count an-integer))
  (become! b (add 'bag-increment! b x count)))

(define-procedure (bag-decrement! (b a-bag) x (count an-integer))
  (become! b (add 'bag-decrement! b x (- count))))

(define (add-entries who target source)
  (fold-entries (lambda (entry c) (add who c (car entry) (cdr entry))) target source))

(define-procedure (bag->set (b a-bag)) (add-entries 'bag->set (set (dictionary-comparator b)) b))
(define-procedure (set->bag (s a-set)) (become! (bag (dictionary-comparator s)) s))
(define-procedure (set->bag! (b a-bag) (s a-set)) (become! b (add-entries 'set->bag! b s)))

(define-procedure (bag->alist (b a-bag))
  (reverse (bag-fold-unique (lambda (x count rest) (cons (cons x count) rest)) '() b)))

(define-procedure (alist->bag (comparator (a-usable-comparator 'bag)) (entries an-alist))
  (fold (lambda (entry b)
          (a-count 'alist->bag (cdr entry))
          (add 'alist->bag b (car entry) (cdr entry)))
        (bag comparator) entries))
