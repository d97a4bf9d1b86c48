;; Reading and changing tables.

(define-procedure (hash-table-contains? (table a-table) key) (hash-table-exists? table key))
(define-procedure (hash-table-empty? (table a-table)) (= 0 (hash-table-size table)))
(define-procedure (hash-table-mutable? (table a-table)) (table-mutable? table))

(define-procedure (hash-table=? (by-value a-comparator) (a a-table) (b a-table))
  (and (= (hash-table-size a) (hash-table-size b))
       (hash-table-fold a
                        (lambda (key x all?)
                          (and all? (hash-table-ref b key (lambda () #f)
                                                    (lambda (y)
                                                      (and ((equality by-value) x y) #t)))))
                        #t)))

(define srfi-125:hash-table-set!
  (case-lambda
    ((table key value) (hash-table-set! table key value))
    ((table . keys+values)
     (a-table 'hash-table-set! table)
     (store-all! 'hash-table-set! table keys+values))))

(define srfi-125:hash-table-delete!
  (case-lambda
    ((table key) (if (delete-key! table key) 1 0))
    ((table . keys)
     (a-table 'hash-table-delete! table)
     (do ((keys keys (cdr keys)) (count 0 (if (delete-key! table (car keys)) (+ count 1) count)))
         ((null? keys) count)))))

(define-procedure (hash-table-intern! (table a-table) key (missing a-procedure))
  (hash-table-ref table key
                  (lambda () (let ((value (missing))) (hash-table-set! table key value) value))))

(define srfi-125:hash-table-update!
  (case-lambda
    ((table key change) (hash-table-update! table key change))
    ((table key change missing) (hash-table-update! table key change missing))
    ((table key change missing found)
     (a-table 'hash-table-update! table)
     (check-each 'hash-table-update! a-procedure (list change missing found))
     (hash-table-set! table key (change (hash-table-ref table key missing found))))))

(define-procedure (hash-table-pop! (table a-table))
  (let ((keys (cond ((table-weak? table) (hash-table-keys table))
                    ((hash-table-empty? table) '())
                    (else (list (some-key table))))))
    (when (null? keys) (%fail 'hash-table-pop! "a table that is not empty" table))
    (let ((value (hash-table-ref table (car keys))))
      (hash-table-delete! table (car keys))
      (values (car keys) value))))

(define-procedure (hash-table-clear! (table a-table)) (hash-table-prune! (lambda (k v) #t) table))

(define-procedure (hash-table-entries (table a-table))
  (let ((entries (hash-table->alist table))) (values (map car entries) (map cdr entries))))

(define-procedure (hash-table-find (test a-procedure) (table a-table) (missing a-procedure))
  (or (hash-table-fold table (lambda (key value found) (or found (test key value))) #f) (missing)))

(define-procedure (hash-table-count (holds? a-procedure) (table a-table))
  (hash-table-fold table (lambda (key value count) (if (holds? key value) (+ count 1) count)) 0))

(define (hash-table-for-each a b)
  (let ((visit (if (hash-table? a) b a)) (table (if (hash-table? a) a b)))
    (a-procedure 'hash-table-for-each visit)
    (a-table 'hash-table-for-each table)
    (hash-table-walk table visit)))

(define-procedure (hash-table-map! (change a-procedure) (table a-table))
  (hash-table-walk table (lambda (key value) (hash-table-set! table key (change key value)))))

(define-procedure (hash-table-map->list (element a-procedure) (table a-table))
  (hash-table-fold table (lambda (key value rest) (cons (element key value) rest)) '()))

(define (srfi-125:hash-table-fold a b c)
  (if (hash-table? a) (hash-table-fold a b c) (hash-table-fold c a b)))

(define-procedure (hash-table-prune! (unwanted? a-procedure) (table a-table))
  (hash-table-walk table
                   (lambda (key value)
                     (when (unwanted? key value) (hash-table-delete! table key)))))

(define-procedure (hash-table-union! (a a-table) (b a-table))
  (hash-table-walk b (lambda (key value) (add-if-absent! a key value)))
  a)

(define-procedure ((rename srfi-125:hash-table-merge! hash-table-merge!) (a a-table) (b a-table))
  (hash-table-union! a b))

(define-procedure (hash-table-intersection! (a a-table) (b a-table))
  (hash-table-prune! (lambda (key value) (not (hash-table-exists? b key))) a)
  a)

(define-procedure (hash-table-difference! (a a-table) (b a-table))
  (hash-table-prune! (lambda (key value) (hash-table-exists? b key)) a)
  a)

(define-procedure (hash-table-xor! (a a-table) (b a-table))
  (hash-table-walk b (lambda (key value)
                       (if (hash-table-exists? a key)
                           (hash-table-delete! a key)
                           (hash-table-set! a key value))))
  a)
