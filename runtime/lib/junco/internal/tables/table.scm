;; runtime/src/data/table describes the storage, and the first ten fields.
(define-record-type hash-table
  (new-table %entries %index %used size %multiplier %equivalence %first %epoch %address %settled
             %same? %hasher %purged)
  hash-table?
  (%entries table-entries set-table-entries!)
  (%index table-index set-table-index!)
  (%used table-used set-table-used!)
  (size table-size set-table-size!)
  (%multiplier table-multiplier)
  (%equivalence table-equivalence set-table-equivalence!)
  (%first table-first set-table-first!)
  (%epoch #f)
  (%address #f)
  (%settled #f set-table-settled!)
  (%same? table-same?)
  (%hasher table-hasher)
  (%frozen? table-frozen? set-table-frozen?!)
  ;; #f unless its keys are weak, and then the count of broken ephemerons when it was last purged.
  (%purged table-purged set-table-purged!))

(define (table-mutable? table) (not (table-frozen? table)))
(define (freeze-table! table) (set-table-frozen?! table #t))

(define-syntax removed? (syntax-rules () ((_ key) (eq? key (%absent)))))

(define-syntax check-table
  (syntax-rules ()
    ((_ who table) (check who hash-table? "a hash table" table))))

(define-syntax check-mutable-table
  (syntax-rules ()
    ((_ who table)
     (begin (check-table who table) (check who table-mutable? "a mutable hash table" table)))))

;; The number by which the primitives know an equivalence that they can carry out, or else #f.
(define (standard-equivalence same? hasher)
  (cond ((eq? hasher string-hash) (and (or (eq? same? string=?) (eq? same? equal?)) 2))
        ((not (or (eq? hasher hash) (eq? hasher hash-by-identity) (eq? hasher symbol-hash))) #f)
        ((or (eq? same? eq?) (eq? same? eqv?) (eq? same? char=?) (eq? same? symbol=?)) 0)
        (else (and (eq? hasher hash) (or (eq? same? equal?) (eq? same? string=?)) 1))))

(define (table-with who same? given)
  (let ((hasher (if (or (not given) (exact-integer? given)) (default-hash same?) given)))
    (check-procedure who same?)
    (check-procedure who hasher)
    (new-table '#() '#u8() 0 0 1 (standard-equivalence same? hasher) 0 0 0 0 same? hasher #f)))

(define (empty-table who options)
  (table-with who
              (if (pair? options) (car options) equal?)
              (and (pair? options) (pair? (cdr options)) (car (cdr options)))))

(define (make-hash-table . options) (empty-table 'make-hash-table options))

(define (hash-table-equivalence-function table)
  (check-table 'hash-table-equivalence-function table)
  (table-same? table))

(define (hash-table-hash-function table)
  (check-table 'hash-table-hash-function table)
  (table-hasher table))

(define (hash-table-size table)
  (check-table 'hash-table-size table)
  (when (table-purged table) (purge! table))
  (table-size table))

;; The key's position among the entries, or #f.
(define-syntax position-of
  (syntax-rules ()
    ((_ who table key)
     (if (table-equivalence table)
         (%table-find table key)
         (custom-position table key (custom-hash who table key))))))

(define-syntax value-of
  (syntax-rules ()
    ((_ who table key default)
     (if (table-equivalence table)
         (%table-ref table key default)
         (custom-value who table key default)))))

(define-syntax store!
  (syntax-rules ()
    ((_ who table key value)
     (if (table-equivalence table)
         (%table-set! table key value)
         (custom-store! table key (custom-hash who table key) value)))))

;; What a search gives for a key that is not there. No program holds it.
(define missing (list 'missing))

(define (hash-table-set! table key value)
  (check-mutable-table 'hash-table-set! table)
  (store! 'hash-table-set! table key value))

(define (hash-table-exists? table key)
  (check-table 'hash-table-exists? table)
  (and (position-of 'hash-table-exists? table key) #t))

(define (hash-table-ref/default table key default)
  (check-table 'hash-table-ref/default table)
  (value-of 'hash-table-ref/default table key default))

(define (value-or-missing table key)
  (check-table 'hash-table-ref table)
  (value-of 'hash-table-ref table key missing))

(define hash-table-ref
  (case-lambda
    ((table key)
     (let ((value (value-or-missing table key)))
       (if (eq? missing value) (error "hash-table-ref: no value for the key" key) value)))
    ((table key fail) (hash-table-ref table key fail (lambda (value) value)))
    ((table key fail succeed)
     (check-procedure 'hash-table-ref fail)
     (check-procedure 'hash-table-ref succeed)
     (let ((value (value-or-missing table key)))
       (if (eq? missing value) (fail) (succeed value))))))

;; Listing a table visits every entry that has been used.
(define (shrink-if-sparse! table)
  (when (< (+ (* 16 (table-size table)) 128) (vector-length (table-entries table)))
    (%table-rebuild! table)))

;; Whether the key was there.
(define (delete-key! table key)
  (check-mutable-table 'hash-table-delete! table)
  (let ((position (position-of 'hash-table-delete! table key)))
    (and position (begin (%table-remove! table position) (shrink-if-sparse! table) #t))))

(define (hash-table-delete! table key)
  (delete-key! table key)
  (if #f #f))

;; `change` may itself add or remove the key, or make the table move its entries.
(define-syntax update!
  (syntax-rules ()
    ((_ who table key change default)
     (begin
       (check-mutable-table who table)
       (check-procedure who change)
       (let* ((position (position-of who table key))
              (entries (table-entries table))
              (old (cond ((not position) missing)
                         ((table-purged table) (weak-value (vector-ref entries position) missing))
                         (else (vector-ref entries (+ position 1)))))
              (value (change (if (eq? missing old) default old))))
         (if (and position
                  (eq? entries (table-entries table))
                  (not (table-purged table))
                  (not (removed? (vector-ref entries position))))
             (vector-set! entries (+ position 1) value)
             (store-again! who table key value)))))))

(define (store-again! who table key value) (store! who table key value))

(define hash-table-update!
  (case-lambda
    ((table key change)
     (update! 'hash-table-update! table key change
              (error "hash-table-update!: no value for the key" key)))
    ((table key change fail)
     (check-procedure 'hash-table-update! fail)
     (update! 'hash-table-update! table key change (fail)))))

(define (hash-table-update!/default table key change default)
  (update! 'hash-table-update!/default table key change default))
