;; Making tables.

(define-check a-table hash-table? "a hash table")

;; `how` is a comparator, or an equivalence whose hash procedure may lead the options.
(define (new-table who how options)
  (let ((table (strong-table who how options)))
    (if (or (memq 'weak-keys options) (memq 'ephemeral-keys options)) (weaken-table! table) table)))

(define (strong-table who how options)
  (let ((same? (if (comparator? how) (equality how) how))
        (hash (if (comparator? how)
                  (hasher how)
                  (and (pair? options) (procedure? (car options)) (car options)))))
    (cond ((not (procedure? same?)) (%fail who "a comparator or an equivalence" how))
          ((memq same? (list eq? eqv? equal? string=? char=? symbol=?)) (make-hash-table same?))
          (hash (make-hash-table same? hash))
          ((memq same? (list = string-ci=? char-ci=? boolean=?)) (make-hash-table same?))
          (else (%fail who "a hash procedure for this equivalence" how)))))

(define srfi-125:make-hash-table
  (case-lambda
    (() (make-hash-table))
    ((how . options) (new-table 'make-hash-table how options))))

(define (store-all! who table keys+values)
  (let loop ((rest keys+values))
    (when (pair? rest)
      (when (null? (cdr rest)) (%fail who "a value after each key" (car rest)))
      (hash-table-set! table (car rest) (cadr rest))
      (loop (cddr rest)))))

(define (hash-table how . keys+values)
  (let ((table (new-table 'hash-table how '())))
    (store-all! 'hash-table table keys+values)
    table))

(define-procedure (hash-table-unfold (stop? a-procedure) (entry a-procedure) (next a-procedure) seed
                                     how . options)
  (do ((table (new-table 'hash-table-unfold how options)) (seed seed (next seed)))
      ((stop? seed) table)
    (let-values (((key value) (entry seed))) (hash-table-set! table key value))))

(define-procedure ((rename srfi-125:alist->hash-table alist->hash-table)
                   (entries an-alist) (how anything equal?) . options)
  (let ((table (new-table 'alist->hash-table how options)))
    (for-each (lambda (entry) (add-if-absent! table (car entry) (cdr entry))) entries)
    table))

(define (add-if-absent! table key value)
  (unless (hash-table-exists? table key) (hash-table-set! table key value)))

;; With no second argument the copy is mutable, as SRFI 69's is.
(define-procedure ((rename srfi-125:hash-table-copy hash-table-copy)
                   (table a-table) (mutable? anything #t))
  (let ((copy (hash-table-copy table)))
    (unless mutable? (freeze-table! copy))
    copy))

(define-procedure (hash-table-empty-copy (table a-table))
  (let ((copy (make-hash-table (hash-table-equivalence-function table)
                               (hash-table-hash-function table))))
    (if (table-weak? table) (weaken-table! copy) copy)))

;; The SRFI has been published both with the comparator and without it.
(define hash-table-map
  (let ((fill! (lambda (result change table)
                 (a-procedure 'hash-table-map change)
                 (hash-table-walk table
                                  (lambda (key value) (hash-table-set! result key (change value))))
                 result)))
    (case-lambda
      ((change table)
       (a-table 'hash-table-map table)
       (fill! (hash-table-empty-copy table) change table))
      ((change how table)
       (a-table 'hash-table-map table)
       (fill! (new-table 'hash-table-map how '()) change table)))))
