;; Tables that do not keep their keys alive. In place of a key, an entry holds an ephemeron of the key
;; and the value, which may break at any collection.

(define (table-weak? table) (and (table-purged table) #t))

;; `table` must be empty. An address would not find a dead key's entry, so hashes are computed.
(define (weaken-table! table)
  (set-table-equivalence! table #f)
  (set-table-purged! table (%broken-ephemerons))
  table)

;; Holding the key keeps the ephemeron whole.
(define (weak-key contents)
  (let ((key (ephemeron-key contents)))
    (if (ephemeron-broken? contents) missing key)))

(define (weak-value contents default)
  (let ((value (ephemeron-datum contents)))
    (if (ephemeron-broken? contents) default value)))

(define (weak-store! table position key code value)
  (let ((entries (table-entries table)))
    (if position
        (let ((old (weak-key (vector-ref entries position))))
          (vector-set! entries position (make-ephemeron (if (eq? missing old) key old) value)))
        (begin
          (when (= (* 2 (table-used table)) (vector-length entries)) (purge! table))
          (%table-add! table code (make-ephemeron key value) #f)))))

;; Removes the entries whose keys have died, if any ephemeron has broken since the last time.
(define (purge! table)
  (unless (eq? (table-purged table) (%broken-ephemerons))
    (set-table-purged! table (%broken-ephemerons))
    (do ((entries (table-entries table))
         (position (* 2 (- (table-used table) 1)) (- position 2)))
        ((< position 0))
      (let ((contents (vector-ref entries position)))
        (when (and (not (removed? contents)) (ephemeron-broken? contents))
          (%table-remove! table position))))
    (shrink-if-sparse! table)))
