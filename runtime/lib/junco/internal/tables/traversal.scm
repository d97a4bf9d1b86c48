;; Operations on whole tables, which go in the order in which the keys were added.

;; `missing` if the entry has been removed, or its key has died.
(define (key-at table entries position)
  (let ((stored (vector-ref entries position)))
    (cond ((removed? stored) missing)
          ((table-purged table) (weak-key stored))
          (else stored))))

(define (value-at table entries position)
  (if (table-purged table)
      (weak-value (vector-ref entries position) missing)
      (vector-ref entries (+ position 1))))

;; A list of `element` for each entry. It must not change the table.
(define-syntax list-entries
  (syntax-rules ()
    ((_ who table (key value) element)
     (let ((entries (begin (check-table who table) (table-entries table))))
       (do ((position (* 2 (- (table-used table) 1)) (- position 2))
            (elements '() (let ((key (key-at table entries position)))
                            (if (eq? missing key)
                                elements
                                (let ((value (value-at table entries position)))
                                  (if (eq? missing value) elements (cons element elements)))))))
           ((< position 0) elements))))))

;; The oldest key of a table that is neither empty nor weak.
(define (some-key table)
  (let loop ((entry (table-first table)))
    (let ((key (vector-ref (table-entries table) (* 2 entry))))
      (if (removed? key) (loop (+ entry 1)) (begin (set-table-first! table entry) key)))))

(define (hash-table-keys table) (list-entries 'hash-table-keys table (key value) key))
(define (hash-table-values table) (list-entries 'hash-table-values table (key value) value))

(define (hash-table->alist table)
  (list-entries 'hash-table->alist table (key value) (cons key value)))

;; Visits the entries that the table had at the start and still has, so `combine` may change it. If
;; that moves them to another vector, each of the rest is looked up there.
(define (visit who table combine initial)
  (check-table who table)
  (let ((entries (table-entries table)) (end (* 2 (table-used table))))
    (let loop ((position 0) (result initial))
      (if (< position end)
          (let* ((key (key-at table entries position))
                 (value (cond ((eq? missing key) missing)
                              ((eq? entries (table-entries table))
                               (value-at table entries position))
                              (else (value-or-missing table key)))))
            (loop (+ position 2) (if (eq? missing value) result (combine key value result))))
          result))))

(define (hash-table-fold table combine initial)
  (check-procedure 'hash-table-fold combine)
  (visit 'hash-table-fold table combine initial))

(define (hash-table-walk table f)
  (check-procedure 'hash-table-walk f)
  (visit 'hash-table-walk table (lambda (key value result) (f key value) result) (if #f #f)))

(define (clear-table! table)
  (set-table-entries! table '#())
  (set-table-index! table '#u8())
  (set-table-used! table 0)
  (set-table-size! table 0)
  (set-table-settled! table 0))

(define (alist->hash-table pairs . options)
  (walk 'alist->hash-table next (rest pairs) ((table (empty-table 'alist->hash-table options)))
    (let ((pair (car rest)))
      (unless (pair? pair) (%fail 'alist->hash-table "a list of pairs" pairs))
      (unless (position-of 'alist->hash-table table (car pair))
        (store! 'alist->hash-table table (car pair) (cdr pair)))
      (next table))
    table))

(define (hash-table-merge! table other)
  (check-mutable-table 'hash-table-merge! table)
  (visit 'hash-table-merge! other
         (lambda (key value table) (hash-table-set! table key value) table)
         table))

(define hash-table-copy
  (case-lambda
    ((table)
     (check-table 'hash-table-copy table)
     (new-table (vector-copy (table-entries table)) (bytevector-copy (table-index table))
                (table-used table) (table-size table) (table-multiplier table)
                (table-equivalence table) 0 0 0 0
                (table-same? table) (table-hasher table) (table-purged table)))
    ((table mutable?) (hash-table-copy table))))
