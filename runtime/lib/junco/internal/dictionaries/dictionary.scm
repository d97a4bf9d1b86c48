;; The kind is `set`, `bag`, `mapping` or `hashmap`. `%hasher` is #f where the root is a tree.
(define-record-type dictionary
  (make-dictionary kind size %comparator %hasher %root)
  dictionary?
  (kind dictionary-kind)
  (size dictionary-size set-size!)
  (%comparator dictionary-comparator)
  (%hasher dictionary-hasher)
  (%root dictionary-root set-root!))

(define (kind? kind x) (and (dictionary? x) (eq? (dictionary-kind x) kind)))

;; A check, for `define-procedure`.
(define (of-kind kind)
  (lambda (who x)
    (unless (kind? kind x) (%fail who (string-append "a " (symbol->string kind)) x))))

(define (hasher-for comparator)
  (let ((same? (equality comparator)))
    (cond ((or (eq? same? eq?) (eq? same? eqv?)) (lambda (x) (if (fixnum? x) x (%eqv-hash x))))
          ((or (eq? same? equal?) (eq? same? string=?)) hash)
          ((hasher comparator))
          ((eq? same? string-ci=?) (lambda (s) (hash (string-foldcase s))))
          (else #f))))

(define (a-usable-comparator kind)
  (lambda (who comparator)
    (a-comparator who comparator)
    (unless (or (and (not (eq? kind 'mapping)) (hasher-for comparator)) (three-way comparator))
      (%fail who
             (if (eq? kind 'mapping)
                 "a comparator with an ordering"
                 "a comparator with a hash procedure or an ordering")
             comparator))))

(define (empty-dictionary kind comparator)
  (make-dictionary kind 0 comparator (and (not (eq? kind 'mapping)) (hasher-for comparator)) #f))

(define (with-root d root size)
  (make-dictionary (dictionary-kind d) size (dictionary-comparator d) (dictionary-hasher d) root))

(define (with-tree d tree) (with-root d tree (tree-size tree)))
(define (emptied d) (with-root d #f 0))

(define (become! d other)
  (set-root! d (dictionary-root other))
  (set-size! d (dictionary-size other))
  d)

(define (compare-of d) (three-way (dictionary-comparator d)))

(define (code-of d key)
  (let ((code ((dictionary-hasher d) key)))
    (if (exact-integer? code)
        (hash code)
        (%fail 'comparator-hash "an exact integer from the hash procedure" code))))

(define (find-coded d code key)
  (trie-find (equality (dictionary-comparator d)) (dictionary-root d) code key))

(define (find-entry d key)
  (if (dictionary-hasher d)
      (find-coded d (code-of d key) key)
      (tree-find (compare-of d) (dictionary-root d) key)))

(define (swap-entry d key new)
  (let* ((code (code-of d key)) (old (find-coded d code key)))
    (with-root d (if (or old new)
                     (trie-swap (dictionary-root d) 0 code old new)
                     (dictionary-root d))
               (+ (dictionary-size d) (if new 1 0) (if old -1 0)))))

(define (put-entry who d entry)
  (unless ((type-test (dictionary-comparator d)) (car entry))
    (%fail who "a value of the comparator's type" (car entry)))
  (if (dictionary-hasher d)
      (swap-entry d (car entry) entry)
      (with-tree d (tree-put (compare-of d) (dictionary-root d) entry))))

;; As `put-entry`, but an entry that is there stays.
(define (add-entry who d entry)
  (let ((larger (put-entry who d entry)))
    (if (> (dictionary-size larger) (dictionary-size d)) larger d)))

(define (drop-key d key)
  (if (dictionary-hasher d)
      (swap-entry d key #f)
      (with-tree d (tree-drop (compare-of d) (dictionary-root d) key))))

(define (fold-entries combine initial d)
  (if (dictionary-hasher d)
      (trie-fold combine initial (dictionary-root d))
      (tree-fold combine initial (dictionary-root d))))

;; The first entry of which the test holds, or #f.
(define (search-entries holds? d)
  (if (dictionary-hasher d)
      (trie-search holds? (dictionary-root d))
      (tree-search holds? (dictionary-root d))))

(define (filter-entries keep? d)
  (fold-entries (lambda (entry kept) (if (keep? entry) kept (drop-key kept (car entry)))) d d))

;; Whether `b` has each key of `a`, with a value that `covers?` the one in `a`.
(define (subset? covers? a b)
  (and (<= (dictionary-size a) (dictionary-size b))
       (not (search-entries (lambda (entry)
                              (let ((other (find-entry b (car entry))))
                                (not (and other (covers? (cdr entry) (cdr other))))))
                            a))))

(define (chained? who kind related? dictionaries)
  (check-each who (of-kind kind) dictionaries)
  (let loop ((rest dictionaries))
    (or (null? (cdr rest)) (and (related? (car rest) (cadr rest)) (loop (cdr rest))))))

;; Default comparators learn of each kind when its first dictionary is made, so that a program pays
;; only for those that it uses.
(define registered-kinds '())

(define (register-kind! kind comparator)
  (unless (memq kind registered-kinds)
    (set! registered-kinds (cons kind registered-kinds))
    (register-default! comparator)))
