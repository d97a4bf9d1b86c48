;; Tables whose keys are hashed and compared by calling procedures. Weak ones are among them.

;; SRFI 69 gives a hash procedure a key and a bound, but many programs write one for the key alone.
(define (custom-hash who table key)
  (let* ((hasher (table-hasher table))
         (code (if (%accepts? hasher 1) (hasher key) (hasher key hash-limit))))
    (cond ((fixnum? code) code)
          ((exact-integer? code) (hash code))
          (else (%fail who "an exact integer from the hash procedure" code)))))

(define (custom-position table key code)
  (let next ((previous 0))
    (let ((candidate (%table-candidate table code previous)))
      (and candidate
           (let* ((position (bitwise-and candidate #x3fffffff))
                  (entries (table-entries table))
                  (stored (vector-ref entries position))
                  (other (if (table-purged table) (weak-key stored) stored)))
             (cond ((eq? other key) position)
                   ((or (eq? missing other) (not ((table-same? table) key other))) (next candidate))
                   ((and (eq? entries (table-entries table))
                         (not (removed? (vector-ref entries position))))
                    position)
                   ;; The comparison has changed the table.
                   (else (next 0))))))))

(define (custom-value who table key default)
  (let ((position (custom-position table key (custom-hash who table key))))
    (cond ((not position) default)
          ((table-purged table) (weak-value (vector-ref (table-entries table) position) default))
          (else (vector-ref (table-entries table) (+ position 1))))))

(define (custom-store! table key code value)
  (let ((position (custom-position table key code)))
    (cond ((table-purged table) (weak-store! table position key code value))
          (position (vector-set! (table-entries table) (+ position 1) value))
          (else (%table-add! table code key value)))))
