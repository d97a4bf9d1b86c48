;; These are the hash tables of SRFI 69.
(define-library (rnrs hashtables)
  (export make-eq-hashtable make-eqv-hashtable make-hashtable (rename hash-table? hashtable?)
          hashtable-size hashtable-ref hashtable-set! hashtable-delete! hashtable-contains?
          hashtable-update! hashtable-copy hashtable-clear! hashtable-keys hashtable-entries
          hashtable-equivalence-function hashtable-hash-function hashtable-mutable?
          equal-hash string-hash string-ci-hash symbol-hash)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists)
          (junco internal tables))
  (begin
    ;; A table grows as it must, so the capacity is only checked.
    (define-syntax define-maker
      (syntax-rules ()
        ((_ (name parameter ...) . body)
         (define name
           (case-lambda
             ((parameter ...) . body)
             ((parameter ... capacity) (check-count 'name capacity) (name parameter ...)))))))

    (define-maker (make-eq-hashtable) (table-with 'make-eq-hashtable eq? hash-by-identity))
    (define-maker (make-eqv-hashtable) (table-with 'make-eqv-hashtable eqv? hash-by-identity))

    (define-maker (make-hashtable hasher same?)
      (check-procedure 'make-hashtable hasher)
      (check-procedure 'make-hashtable same?)
      ;; A table knows SRFI 69's procedures, and need not call them.
      (table-with 'make-hashtable same? (if (eq? hasher equal-hash) hash hasher)))

    (define (equal-hash x) (hash x))

    (define-syntax define-query
      (syntax-rules ()
        ((_ (name table . parameters) . body)
         (define (name table . parameters)
           (check 'name hash-table? "a hash table" table)
           (let () . body)))))

    (define-syntax define-change
      (syntax-rules ()
        ((_ (name table . parameters) . body)
         (define-query (name table . parameters)
           (check 'name table-mutable? "a mutable hash table" table)
           (let () . body)))))

    (define-query (hashtable-size table) (hash-table-size table))
    (define-query (hashtable-ref table key default) (hash-table-ref/default table key default))
    (define-query (hashtable-contains? table key) (hash-table-exists? table key))
    (define-query (hashtable-keys table) (list->vector (hash-table-keys table)))
    (define-query (hashtable-equivalence-function table) (hash-table-equivalence-function table))
    (define-query (hashtable-mutable? table) (table-mutable? table))

    (define-query (hashtable-entries table)
      (let ((entries (hash-table->alist table)))
        (values (list->vector (map car entries)) (list->vector (map cdr entries)))))

    (define-query (hashtable-hash-function table)
      (let ((hasher (hash-table-hash-function table)))
        (cond ((eq? hasher hash-by-identity) #f)
              ((eq? hasher hash) equal-hash)
              (else hasher))))

    (define-change (hashtable-set! table key value) (hash-table-set! table key value))
    (define-change (hashtable-delete! table key) (hash-table-delete! table key))

    (define-change (hashtable-update! table key change default)
      (check-procedure 'hashtable-update! change)
      (hash-table-update!/default table key change default))

    (define-maker (hashtable-clear! table)
      (check 'hashtable-clear! hash-table? "a hash table" table)
      (check 'hashtable-clear! table-mutable? "a mutable hash table" table)
      (clear-table! table))

    (define hashtable-copy
      (case-lambda
        ((table) (hashtable-copy table #f))
        ((table mutable?)
         (check 'hashtable-copy hash-table? "a hash table" table)
         (let ((copy (hash-table-copy table)))
           (unless mutable? (freeze-table! copy))
           copy))))))
