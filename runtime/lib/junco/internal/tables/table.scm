;; Buckets are chains of entries, and their number is a power of two. An entry keeps its hash, so
;; growing calls no procedure of the user's. `kind` names the common equivalences, which run inline.
(define-record-type hash-table
  (new-table %kind %same? %hasher %buckets size %purged)
  hash-table?
  (%kind table-kind)
  (%same? table-same?)
  (%hasher table-hasher)
  (%buckets table-buckets set-table-buckets!)
  (size table-size set-table-size!)
  (%frozen? table-frozen? set-table-frozen?!)
  ;; #f unless its keys are weak, and then the count of broken ephemerons when it was last purged.
  (%purged table-purged set-table-purged!))

(define (table-mutable? table) (not (table-frozen? table)))
(define (freeze-table! table) (set-table-frozen?! table #t))

(define-record-type entry
  (new-entry code key value next)
  entry?
  (code entry-code)
  (key entry-key)
  (value entry-value set-entry-value!)
  (next entry-next set-entry-next!))

(define-syntax check-table
  (syntax-rules ()
    ((_ who table) (check who hash-table? "a hash table" table))))

(define-syntax check-mutable-table
  (syntax-rules ()
    ((_ who table)
     (begin (check-table who table) (check who table-mutable? "a mutable hash table" table)))))

(define (empty-table who options)
  (let* ((same? (if (pair? options) (car options) equal?))
         (given (and (pair? options) (pair? (cdr options)) (car (cdr options))))
         (hasher (if (or (not given) (exact-integer? given)) (default-hash same?) given)))
    (check-procedure who same?)
    (check-procedure who hasher)
    (new-table (cond ((eq? same? equal?) (if (eq? hasher hash) 'equal 'custom))
                     ((and (eq? same? string=?) (eq? hasher string-hash)) 'string)
                     ((not (or (eq? hasher hash-by-identity) (eq? hasher hash))) 'custom)
                     ((eq? same? eq?) 'eq)
                     ((eq? same? eqv?) 'eqv)
                     (else 'custom))
               same? hasher (make-vector 8 #f) 0 #f)))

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

;; SRFI 69 gives a hash procedure a key and a bound, but many programs write one for the key alone.
(define (custom-code who table key)
  (let* ((hasher (table-hasher table))
         (code (if (%accepts? hasher 1) (hasher key) (hasher key hash-limit))))
    (check who exact-integer? "an exact integer from the hash procedure" code)
    (hash code)))

(define (code-of who table key)
  (let ((kind (table-kind table)))
    (cond ((eq? kind 'custom) (custom-code who table key))
          ((eq? kind 'string) (fixnum-hash (string-hash key)))
          ((fixnum? key) (fixnum-hash key))
          ((and (eq? kind 'equal) (not (symbol? key))) (%equal-hash key))
          (else (%eqv-hash key)))))

(define (bucket-index buckets code)
  (bitwise-and code (- (vector-length buckets) 1)))

(define (same-key? table a b)
  (case (table-kind table)
    ((equal string) (equal? a b))
    ((eq) #f)
    ((eqv) (eqv? a b))
    (else ((table-same? table) a b))))

(define (lookup table key code)
  (if (table-purged table) (weak-lookup table key code) (strong-lookup table key code)))

(define (strong-lookup table key code)
  (let ((buckets (table-buckets table)))
    (let loop ((entry (vector-ref buckets (bucket-index buckets code))))
      (cond ((not entry) #f)
            ((eq? (entry-key entry) key) entry)
            ((and (eq? (entry-code entry) code) (same-key? table key (entry-key entry))) entry)
            (else (loop (entry-next entry)))))))

(define (find-entry who table key)
  (check-table who table)
  (lookup table key (code-of who table key)))

(define (resize! table count)
  (let ((old (table-buckets table)) (new (make-vector count #f)))
    (do ((i 0 (+ i 1))) ((>= i (vector-length old)) (set-table-buckets! table new))
      (let move ((entry (vector-ref old i)))
        (when entry
          (let ((next (entry-next entry)) (index (bucket-index new (entry-code entry))))
            (set-entry-next! entry (vector-ref new index))
            (vector-set! new index entry)
            (move next)))))))

(define (grow! table) (resize! table (* 2 (vector-length (table-buckets table)))))

;; Listing a table visits every bucket. Shrinking leaves it half full, far from either threshold.
(define (shrink-if-sparse! table)
  (let ((count (vector-length (table-buckets table))))
    (when (and (< (* 8 (table-size table)) count) (> count 64))
      (resize! table (arithmetic-shift count -2)))))

(define (insert! table key code value)
  (if (table-purged table) (weak-insert! table key code value) (link! table key code value)))

(define (link! table key code value)
  (when (>= (table-size table) (vector-length (table-buckets table))) (grow! table))
  (let* ((buckets (table-buckets table)) (index (bucket-index buckets code)))
    (vector-set! buckets index (new-entry code key value (vector-ref buckets index)))
    (set-table-size! table (+ (table-size table) 1))))

(define (store! table key code value)
  (let ((entry (lookup table key code)))
    (cond ((not entry) (insert! table key code value))
          ((table-purged table) (weak-replace! entry value))
          (else (set-entry-value! entry value)))))

(define (hash-table-set! table key value)
  (check-mutable-table 'hash-table-set! table)
  (store! table key (code-of 'hash-table-set! table key) value))

(define (hash-table-exists? table key)
  (and (find-entry 'hash-table-exists? table key) #t))

(define (hash-table-ref/default table key default)
  (let ((entry (find-entry 'hash-table-ref/default table key)))
    (if entry (entry-value entry) default)))

(define hash-table-ref
  (case-lambda
    ((table key)
     (let ((entry (find-entry 'hash-table-ref table key)))
       (if entry (entry-value entry) (error "hash-table-ref: no value for the key" key))))
    ((table key missing) (hash-table-ref table key missing (lambda (value) value)))
    ((table key missing found)
     (check-procedure 'hash-table-ref missing)
     (check-procedure 'hash-table-ref found)
     (let ((entry (find-entry 'hash-table-ref table key)))
       (if entry (found (entry-value entry)) (missing))))))

;; A removed entry is its own successor.
(define (removed? entry) (eq? (entry-next entry) entry))

(define (hash-table-delete! table key)
  (check-mutable-table 'hash-table-delete! table)
  (let* ((found (find-entry 'hash-table-delete! table key))
         (entry (if (and found (table-purged table)) (entry-next found) found)))
    (when (and entry (not (removed? entry)))
      (let* ((buckets (table-buckets table))
             (index (bucket-index buckets (entry-code entry)))
             (first (vector-ref buckets index)))
        (if (eq? first entry)
            (vector-set! buckets index (entry-next entry))
            (do ((before first (entry-next before)))
                ((eq? (entry-next before) entry) (set-entry-next! before (entry-next entry)))))
        (set-entry-next! entry entry)
        (set-table-size! table (- (table-size table) 1))
        (shrink-if-sparse! table)))))

;; `change` may itself add or remove the key.
(define-syntax update!
  (syntax-rules ()
    ((_ who table key change default)
     (begin
       (check-mutable-table who table)
       (check-procedure who change)
       (let* ((code (code-of who table key))
              (entry (lookup table key code))
              (value (change (if entry (entry-value entry) default))))
         (if (and entry (not (removed? entry)) (not (table-purged table)))
             (set-entry-value! entry value)
             (store! table key code value)))))))

(define hash-table-update!
  (case-lambda
    ((table key change)
     (update! 'hash-table-update! table key change
              (error "hash-table-update!: no value for the key" key)))
    ((table key change missing)
     (check-procedure 'hash-table-update! missing)
     (update! 'hash-table-update! table key change (missing)))))

(define (hash-table-update!/default table key change default)
  (update! 'hash-table-update!/default table key change default))
