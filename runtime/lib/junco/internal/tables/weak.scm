;; Tables that do not keep their keys alive.
;;
;; An entry of such a table holds an ephemeron as its value, and no key. It may break at any
;; collection, so the other procedures are handed a *snapshot*: an ordinary entry with its contents.

(define (table-weak? table) (and (table-purged table) #t))

;; `table` must be empty.
(define (weaken-table! table) (set-table-purged! table (%broken-ephemerons)) table)

;; #f if the key has died. Holding the key keeps the ephemeron whole until it has been read.
(define (snapshot entry next)
  (let* ((contents (entry-value entry)) (key (ephemeron-key contents)))
    (and (not (ephemeron-broken? contents))
         (new-entry (entry-code entry) key (ephemeron-datum contents) next))))

;; The snapshot's successor is the table's own entry.
(define (weak-lookup table key code)
  (let ((buckets (table-buckets table)))
    (let loop ((entry (vector-ref buckets (bucket-index buckets code))))
      (and entry
           (let ((found (and (eq? (entry-code entry) code) (snapshot entry entry))))
             (if (and found (or (eq? (entry-key found) key) (same-key? table key (entry-key found))))
                 found
                 (loop (entry-next entry))))))))

(define (weak-insert! table key code value)
  (when (>= (table-size table) (vector-length (table-buckets table))) (purge! table))
  (link! table #f code (make-ephemeron key value)))

(define (weak-replace! found value)
  (set-entry-value! (entry-next found) (make-ephemeron (entry-key found) value)))

;; One bucket, with a snapshot of each entry.
(define (snapshot-buckets table)
  (let ((buckets (table-buckets table)))
    (let loop ((i (vector-length buckets)) (entry #f) (chain #f))
      (cond (entry (loop i (entry-next entry) (or (snapshot entry chain) chain)))
            ((> i 0) (loop (- i 1) (vector-ref buckets (- i 1)) chain))
            (else (vector chain))))))

;; Unlinks the entries whose keys have died, if any ephemeron has broken since the last time.
(define (purge! table)
  (unless (eq? (table-purged table) (%broken-ephemerons))
    (set-table-purged! table (%broken-ephemerons))
    (do ((buckets (table-buckets table)) (i 0 (+ i 1))) ((>= i (vector-length buckets)))
      (let loop ((before #f) (entry (vector-ref buckets i)))
        (when entry
          (let ((next (entry-next entry)))
            (cond ((ephemeron-broken? (entry-value entry))
                   (if before (set-entry-next! before next) (vector-set! buckets i next))
                   (set-table-size! table (- (table-size table) 1))
                   (loop before next))
                  (else (loop entry next)))))))
    (shrink-if-sparse! table)))
