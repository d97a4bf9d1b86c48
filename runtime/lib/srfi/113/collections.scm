;; What sets and bags share.

;; Defines a procedure on sets and its twin on bags. The body sees which it is in as `who` and
;; `kind`.
(define-syntax define-twins
  (syntax-rules ()
    ((_ (who kind of-set of-bag) parameters . body)
     (begin
       (define of-set (checked-lambda of-set of-set ((who 'of-set) (kind 'set)) parameters body))
       (define of-bag
         (checked-lambda of-bag of-bag ((who 'of-bag) (kind 'bag)) parameters body))))))

;; Likewise, for a result that is either returned in a new collection or stored in `target`.
(define-syntax define-updates
  (syntax-rules ()
    ((_ (who kind target of-set of-set! of-bag of-bag!) parameters result)
     (begin
       (define-twins (who kind of-set of-bag) parameters (become! (emptied target) result))
       (define-twins (who kind of-set! of-bag!) parameters (become! target result))))))

(define (empty-collection kind comparator)
  (register-kind! kind (if (eq? kind 'set) set-comparator bag-comparator))
  (empty-dictionary kind comparator))

(define (count-of c x) (let ((entry (find-entry c x))) (if entry (cdr entry) 0)))

;; Gives the element a new count, from its old one. An equal element that is there stays.
(define (recount who c x change)
  (let* ((entry (and ((type-test (dictionary-comparator c)) x) (find-entry c x)))
         (old (if entry (cdr entry) 0))
         (new (if (kind? 'set c) (min 1 (change old)) (change old))))
    (cond ((= (max new 0) old) c)
          ((<= new 0) (drop-key c x))
          (else (put-entry who c (cons (if entry (car entry) x) new))))))

(define (add who c x count) (recount who c x (lambda (old) (+ old count))))
(define (add-each who c items count) (fold (lambda (x c) (add who c x count)) c items))

;; Visits an element of a bag as often as it occurs.
(define (fold-elements combine initial c)
  (fold-entries (lambda (entry result)
                  (do ((left (cdr entry) (- left 1)) (result result (combine (car entry) result)))
                      ((= left 0) result)))
                initial c))

(define-twins (who kind set bag) ((comparator (a-usable-comparator kind)) . items)
  (add-each who (empty-collection kind comparator) items 1))

(define-twins (who kind list->set list->bag)
    ((comparator (a-usable-comparator kind)) (items a-list))
  (add-each who (empty-collection kind comparator) items 1))

(define-twins (who kind list->set! list->bag!) ((c (of-kind kind)) (items a-list))
  (become! c (add-each who c items 1)))

;; The SRFI's text has the comparator first in these two, and its tests have it elsewhere.
(define-twins (who kind set-unfold bag-unfold) (a b c d e)
  (let-values (((comparator stop? element next seed)
                (if (comparator? a) (values a b c d e) (values e a b c d))))
    ((a-usable-comparator kind) who comparator)
    (check-each who a-procedure (list stop? element next))
    (let loop ((seed seed) (result (empty-collection kind comparator)))
      (if (stop? seed)
          result
          (let ((x (element seed))) (loop (next seed) (add who result x 1)))))))

(define-twins (who kind set-map bag-map) (a b (c (of-kind kind)))
  (let ((comparator (if (comparator? a) a b)) (change (if (comparator? a) b a)))
    ((a-usable-comparator kind) who comparator)
    (a-procedure who change)
    (fold-elements (lambda (x result) (add who result (change x) 1))
                   (empty-collection kind comparator) c)))

(define-twins (who kind set? bag?) (x) (kind? kind x))
(define-twins (who kind set-copy bag-copy) ((c (of-kind kind))) (become! (emptied c) c))
(define-twins (who kind set-empty? bag-empty?) ((c (of-kind kind))) (= 0 (dictionary-size c)))
(define-twins (who kind set-contains? bag-contains?) ((c (of-kind kind)) x)
  (and (find-entry c x) #t))
(define-twins (who kind set->list bag->list) ((c (of-kind kind)))
  (reverse (fold-elements cons '() c)))

(define-twins (who kind set-size bag-size) ((c (of-kind kind)))
  (if (eq? kind 'set)
      (dictionary-size c)
      (fold-entries (lambda (entry size) (+ size (cdr entry))) 0 c)))

(define-twins (who kind set-disjoint? bag-disjoint?) ((a (of-kind kind)) (b (of-kind kind)))
  (not (search-entries (lambda (entry) (find-entry b (car entry))) a)))

(define-twins (who kind set-member bag-member) ((c (of-kind kind)) x default)
  (let ((entry (find-entry c x))) (if entry (car entry) default)))

(define-twins (who kind set-element-comparator bag-element-comparator) ((c (of-kind kind)))
  (dictionary-comparator c))

(define-updates (who kind c set-adjoin set-adjoin! bag-adjoin bag-adjoin!)
    ((c (of-kind kind)) . items)
  (add-each who c items 1))

(define-updates (who kind c set-replace set-replace! bag-replace bag-replace!)
    ((c (of-kind kind)) x)
  (let ((entry (find-entry c x))) (if entry (put-entry who c (cons x (cdr entry))) c)))

(define-updates (who kind c set-delete set-delete! bag-delete bag-delete!)
    ((c (of-kind kind)) . items)
  (add-each who c items -1))

(define-updates (who kind c set-delete-all set-delete-all! bag-delete-all bag-delete-all!)
    ((c (of-kind kind)) (items a-list))
  (add-each who c items -1))

(define-twins (who kind set-search! bag-search!)
    ((c (of-kind kind)) x (missing a-procedure) (found a-procedure))
  (let ((entry (find-entry c x)))
    (if entry
        (found (car entry)
               (lambda (new result) (values (become! c (add who (add who c x -1) new 1)) result))
               (lambda (result) (values (become! c (add who c x -1)) result)))
        (missing (lambda (result) (values (become! c (add who c x 1)) result))
                 (lambda (result) (values c result))))))

(define (of-element test) (lambda (entry) (test (car entry))))
(define (not-of-element test) (lambda (entry) (not (test (car entry)))))

(define-twins (who kind set-find bag-find)
    ((holds? a-procedure) (c (of-kind kind)) (missing a-procedure))
  (let ((entry (search-entries (of-element holds?) c))) (if entry (car entry) (missing))))

(define-twins (who kind set-count bag-count) ((holds? a-procedure) (c (of-kind kind)))
  (fold-entries (lambda (entry count) (if (holds? (car entry)) (+ count (cdr entry)) count)) 0 c))

(define-twins (who kind set-any? bag-any?) ((holds? a-procedure) (c (of-kind kind)))
  (and (search-entries (of-element holds?) c) #t))

(define-twins (who kind set-every? bag-every?) ((holds? a-procedure) (c (of-kind kind)))
  (not (search-entries (not-of-element holds?) c)))

(define-twins (who kind set-for-each bag-for-each) ((visit a-procedure) (c (of-kind kind)))
  (fold-elements (lambda (x nothing) (visit x) nothing) (if #f #f) c))

(define-twins (who kind set-fold bag-fold) ((combine a-procedure) initial (c (of-kind kind)))
  (fold-elements combine initial c))

(define-updates (who kind c set-filter set-filter! bag-filter bag-filter!)
    ((keep? a-procedure) (c (of-kind kind)))
  (filter-entries (of-element keep?) c))

(define-updates (who kind c set-remove set-remove! bag-remove bag-remove!)
    ((drop? a-procedure) (c (of-kind kind)))
  (filter-entries (not-of-element drop?) c))

(define (partition-into target keep? c)
  (let* ((kept (filter-entries (of-element keep?) c))
         (rest (become! (emptied c)
                        (filter-entries (lambda (entry) (not (find-entry kept (car entry)))) c))))
    (values (become! target kept) rest)))

(define-twins (who kind set-partition bag-partition) ((keep? a-procedure) (c (of-kind kind)))
  (partition-into (emptied c) keep? c))

(define-twins (who kind set-partition! bag-partition!) ((keep? a-procedure) (c (of-kind kind)))
  (partition-into c keep? c))
