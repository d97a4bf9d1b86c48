;; Operations on whole tables.

;; `step` must not change the table.
(define-syntax fold-entries
  (syntax-rules ()
    ((_ who (entry table) (result initial) step)
     (let ((buckets (begin (check-table who table)
                           (if (table-purged table) (snapshot-buckets table) (table-buckets table)))))
       (let loop ((i (vector-length buckets)) (entry #f) (result initial))
         (cond (entry (loop i (entry-next entry) step))
               ((> i 0) (loop (- i 1) (vector-ref buckets (- i 1)) result))
               (else result)))))))

;; A key of a table that is neither empty nor weak. The search strides from a scattered bucket,
;; since taking keys from one end would leave an ever longer run of empty ones.
(define (some-key table)
  (let* ((buckets (table-buckets table))
         (start (fixnum-hash (* 64 (table-size table)))))
    (let loop ((i start))
      (let ((entry (vector-ref buckets (bucket-index buckets i))))
        (if entry (entry-key entry) (loop (+ i 7919)))))))

(define (hash-table-keys table)
  (fold-entries 'hash-table-keys (entry table) (keys '()) (cons (entry-key entry) keys)))

(define (hash-table-values table)
  (fold-entries 'hash-table-values (entry table) (found '()) (cons (entry-value entry) found)))

(define (hash-table->alist table)
  (fold-entries 'hash-table->alist (entry table) (pairs '())
    (cons (cons (entry-key entry) (entry-value entry)) pairs)))

;; Visits the entries that the table had at the start and still has, so `combine` may change it.
(define (visit who table combine initial)
  (let loop ((entries (fold-entries who (entry table) (entries '()) (cons entry entries)))
             (result initial))
    (if (null? entries)
        result
        (let ((entry (as-it-is-now table (car entries))))
          (loop (cdr entries)
                (if entry (combine (entry-key entry) (entry-value entry) result) result))))))

;; #f if the entry has been removed.
(define (as-it-is-now table entry)
  (cond ((table-purged table) (weak-lookup table (entry-key entry) (entry-code entry)))
        ((removed? entry) #f)
        (else entry)))

(define (hash-table-fold table combine initial)
  (check-procedure 'hash-table-fold combine)
  (visit 'hash-table-fold table combine initial))

(define (hash-table-walk table f)
  (check-procedure 'hash-table-walk f)
  (visit 'hash-table-walk table (lambda (key value result) (f key value) result) (if #f #f)))

;; A walk that is under way must find each entry removed.
(define (clear-table! table)
  (do ((entries (fold-entries 'clear-table! (entry table) (entries '()) (cons entry entries))
                (cdr entries)))
      ((null? entries))
    (set-entry-next! (car entries) (car entries)))
  (set-table-buckets! table (make-vector 8 #f))
  (set-table-size! table 0))

(define (add-if-absent! who table key value)
  (let ((code (code-of who table key)))
    (unless (lookup table key code) (insert! table key code value))
    table))

(define (alist->hash-table pairs . options)
  (walk 'alist->hash-table next (rest pairs) ((table (empty-table 'alist->hash-table options)))
    (let ((pair (car rest)))
      (unless (pair? pair) (%fail 'alist->hash-table "a list of pairs" pairs))
      (next (add-if-absent! 'alist->hash-table table (car pair) (cdr pair))))
    table))

(define (hash-table-merge! table other)
  (check-mutable-table 'hash-table-merge! table)
  (visit 'hash-table-merge! other
         (lambda (key value table) (hash-table-set! table key value) table)
         table))

(define hash-table-copy
  (case-lambda
    ((table)
     (fold-entries 'hash-table-copy (entry table)
                   (copy (new-table (table-kind table) (table-same? table) (table-hasher table)
                                    (make-vector (vector-length (table-buckets table)) #f) 0
                                    (table-purged table)))
       (begin (insert! copy (entry-key entry) (entry-code entry) (entry-value entry)) copy)))
    ((table mutable?) (hash-table-copy table))))
