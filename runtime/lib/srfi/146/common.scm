;; What mappings and hashmaps share. Each definition gives the names for both, and the library that
;; includes this file takes its own.

(define-syntax a-map (syntax-rules () ((_ who x) ((of-kind kind) who x))))
(define-syntax a-key-comparator (syntax-rules () ((_ who x) ((a-usable-comparator kind) who x))))

(define (empty-map comparator)
  (register-kind! kind (standard-comparator))
  (empty-dictionary kind comparator))

(define (store-all who store m keys+values)
  (cond ((null? keys+values) m)
        ((null? (cdr keys+values)) (%fail who "a value after each key" (car keys+values)))
        (else (store-all who store (store who m (cons (car keys+values) (cadr keys+values)))
                         (cddr keys+values)))))

(define (add-alist who m entries)
  (fold (lambda (entry m) (add-entry who m (cons (car entry) (cdr entry)))) m entries))

(define (as-entry who produce)
  (call-with-values produce
    (case-lambda
      ((key value) (cons key value))
      (results (%fail who "a key and a value from the procedure" results)))))

;; Gives the key and the value to a procedure of the user's.
(define (spread f) (lambda (entry) (f (car entry) (cdr entry))))

(define-operation (who (mapping mapping/ordered) (hashmap))
    ((comparator a-key-comparator) . keys+values)
  (store-all who add-entry (empty-map comparator) keys+values))

(define-operation (who (mapping-unfold mapping-unfold/ordered) (hashmap-unfold))
    ((stop? a-procedure) (entry a-procedure) (next a-procedure) seed (comparator a-key-comparator))
  (let loop ((seed seed) (m (empty-map comparator)))
    (if (stop? seed)
        m
        (let ((new (as-entry who (lambda () (entry seed)))))
          (loop (next seed) (add-entry who m new))))))

(define-operation (who (alist->mapping alist->mapping/ordered) (alist->hashmap))
    ((comparator a-key-comparator) (entries an-alist))
  (add-alist who (empty-map comparator) entries))

(define-operation (who (alist->mapping! alist->mapping/ordered!) (alist->hashmap!))
    ((m a-map) (entries an-alist))
  (add-alist who m entries))

(define-operation (who (mapping?) (hashmap?)) (x) (kind? kind x))
(define-operation (who (mapping-copy) (hashmap-copy)) ((m a-map)) m)
(define-operation (who (mapping-size) (hashmap-size)) ((m a-map)) (dictionary-size m))
(define-operation (who (mapping-empty?) (hashmap-empty?)) ((m a-map)) (= 0 (dictionary-size m)))

(define-operation (who (mapping-key-comparator) (hashmap-key-comparator)) ((m a-map))
  (dictionary-comparator m))

(define-operation (who (mapping-contains?) (hashmap-contains?)) ((m a-map) key)
  (and (find-entry m key) #t))

(define-operation (who (mapping-disjoint?) (hashmap-disjoint?)) ((a a-map) (b a-map))
  (not (search-entries (lambda (entry) (find-entry b (car entry))) a)))

;; The default for `missing`, which is never called.
(define (complain) #f)

(define (look-up who m key missing found)
  (let ((entry (find-entry m key)))
    (cond (entry (found (cdr entry)))
          ((eq? missing complain) (%fail who "a key that is present" key))
          (else (missing)))))

(define-operation (who (mapping-ref) (hashmap-ref))
    ((m a-map) key (missing a-procedure complain) (found a-procedure values))
  (look-up who m key missing found))

(define-operation (who (mapping-ref/default) (hashmap-ref/default)) ((m a-map) key default)
  (let ((entry (find-entry m key))) (if entry (cdr entry) default)))

(define-operation (who (mapping-adjoin mapping-adjoin!) (hashmap-adjoin hashmap-adjoin!))
    ((m a-map) . keys+values)
  (store-all who add-entry m keys+values))

(define-operation (who (mapping-set mapping-set!) (hashmap-set hashmap-set!))
    ((m a-map) . keys+values)
  (store-all who put-entry m keys+values))

(define-operation (who (mapping-replace mapping-replace!) (hashmap-replace hashmap-replace!))
    ((m a-map) key value)
  (if (find-entry m key) (put-entry who m (cons key value)) m))

(define (drop-keys m keys) (fold (lambda (key m) (drop-key m key)) m keys))

(define-operation (who (mapping-delete mapping-delete!) (hashmap-delete hashmap-delete!))
    ((m a-map) . keys)
  (drop-keys m keys))

(define-operation (who (mapping-delete-all mapping-delete-all!)
                       (hashmap-delete-all hashmap-delete-all!))
    ((m a-map) (keys a-list))
  (drop-keys m keys))

(define-operation (who (mapping-intern mapping-intern!) (hashmap-intern hashmap-intern!))
    ((m a-map) key (missing a-procedure))
  (look-up who m key
           (lambda () (let ((value (missing))) (values (put-entry who m (cons key value)) value)))
           (lambda (value) (values m value))))

(define-operation (who (mapping-update mapping-update!) (hashmap-update hashmap-update!))
    ((m a-map) key (change a-procedure) (missing a-procedure complain) (found a-procedure values))
  (put-entry who m (cons key (change (look-up who m key missing found)))))

(define-operation (who (mapping-update/default mapping-update!/default)
                       (hashmap-update/default hashmap-update!/default))
    ((m a-map) key (change a-procedure) default)
  (put-entry who m (cons key (change (look-up who m key (lambda () default) values)))))

(define-operation (who (mapping-pop mapping-pop!) (hashmap-pop hashmap-pop!))
    ((m a-map) (missing a-procedure complain))
  (let ((entry (search-entries pair? m)))
    (cond (entry (values (drop-key m (car entry)) (car entry) (cdr entry)))
          ((eq? missing complain) (%fail who "at least one entry" m))
          (else (missing)))))

(define-operation (who (mapping-search mapping-search!) (hashmap-search hashmap-search!))
    ((m a-map) key (missing a-procedure) (found a-procedure))
  (let ((entry (find-entry m key)))
    (if entry
        (found (car entry) (cdr entry)
               (lambda (new-key value result)
                 (values (put-entry who (drop-key m key) (cons new-key value)) result))
               (lambda (result) (values (drop-key m key) result)))
        (missing (lambda (value result) (values (put-entry who m (cons key value)) result))
                 (lambda (result) (values m result))))))

(define-operation (who (mapping-find) (hashmap-find))
    ((holds? a-procedure) (m a-map) (missing a-procedure))
  (let ((entry (search-entries (spread holds?) m)))
    (if entry (values (car entry) (cdr entry)) (missing))))

(define-operation (who (mapping-count) (hashmap-count)) ((holds? a-procedure) (m a-map))
  (fold-entries (lambda (entry count) (if ((spread holds?) entry) (+ count 1) count)) 0 m))

(define-operation (who (mapping-any?) (hashmap-any?)) ((holds? a-procedure) (m a-map))
  (and (search-entries (spread holds?) m) #t))

(define-operation (who (mapping-every?) (hashmap-every?)) ((holds? a-procedure) (m a-map))
  (not (search-entries (lambda (entry) (not ((spread holds?) entry))) m)))

(define (list-entries element m)
  (reverse (fold-entries (lambda (entry rest) (cons (element entry) rest)) '() m)))

(define-operation (who (mapping-keys) (hashmap-keys)) ((m a-map)) (list-entries car m))
(define-operation (who (mapping-values) (hashmap-values)) ((m a-map)) (list-entries cdr m))
(define-operation (who (mapping->alist) (hashmap->alist)) ((m a-map))
  (list-entries (spread cons) m))

(define-operation (who (mapping-entries) (hashmap-entries)) ((m a-map))
  (values (list-entries car m) (list-entries cdr m)))

(define-operation (who (mapping-map->list) (hashmap-map->list)) ((element a-procedure) (m a-map))
  (list-entries (spread element) m))

(define-operation (who (mapping-map mapping-map/monotone mapping-map/monotone!) (hashmap-map))
    ((change a-procedure) (comparator a-key-comparator) (m a-map))
  (fold-entries (lambda (entry result)
                  (put-entry who result (as-entry who (lambda () ((spread change) entry)))))
                (empty-map comparator) m))

(define-operation (who (mapping-for-each) (hashmap-for-each)) ((visit a-procedure) (m a-map))
  (fold-entries (lambda (entry nothing) ((spread visit) entry) nothing) (if #f #f) m))

(define-operation (who (mapping-fold) (hashmap-fold)) ((combine a-procedure) initial (m a-map))
  (fold-entries (lambda (entry result) (combine (car entry) (cdr entry) result)) initial m))

(define-operation (who (mapping-filter mapping-filter!) (hashmap-filter hashmap-filter!))
    ((keep? a-procedure) (m a-map))
  (filter-entries (spread keep?) m))

(define-operation (who (mapping-remove mapping-remove!) (hashmap-remove hashmap-remove!))
    ((drop? a-procedure) (m a-map))
  (filter-entries (lambda (entry) (not ((spread drop?) entry))) m))

(define (difference a b)
  (if (< (dictionary-size b) (dictionary-size a))
      (drop-keys a (list-entries car b))
      (filter-entries (lambda (entry) (not (find-entry b (car entry)))) a)))

(define-operation (who (mapping-partition mapping-partition!)
                       (hashmap-partition hashmap-partition!))
    ((keep? a-procedure) (m a-map))
  (let ((kept (filter-entries (spread keep?) m))) (values kept (difference m kept))))

;; With `flip?`, each contains the next, and otherwise the next contains it.
(define (compare-all who by-value maps related-sizes? flip?)
  (chained? who kind
            (lambda (a b)
              (and (related-sizes? (dictionary-size a) (dictionary-size b))
                   (eq? (dictionary-comparator a) (dictionary-comparator b))
                   (subset? (equality by-value) (if flip? b a) (if flip? a b))))
            maps))

(define-syntax define-relation
  (syntax-rules ()
    ((_ mapping-name hashmap-name related-sizes? flip?)
     (define-operation (who (mapping-name) (hashmap-name)) ((by-value a-comparator) m . others)
       (compare-all who by-value (cons m others) related-sizes? flip?)))))

(define-relation mapping=? hashmap=? = #f)
(define-relation mapping<? hashmap<? < #f)
(define-relation mapping<=? hashmap<=? <= #f)
(define-relation mapping>? hashmap>? > #t)
(define-relation mapping>=? hashmap>=? >= #t)

(define (combine-all who operation m others)
  (check-each who a-map others)
  (fold (lambda (other result) (operation result other)) m others))

(define (union who a b) (fold-entries (lambda (entry m) (add-entry who m entry)) a b))

(define-operation (who (mapping-union mapping-union!) (hashmap-union hashmap-union!))
    ((m a-map) . others)
  (combine-all who (lambda (a b) (union who a b)) m others))

(define-operation (who (mapping-intersection mapping-intersection!)
                       (hashmap-intersection hashmap-intersection!))
    ((m a-map) . others)
  (combine-all who (lambda (a b) (filter-entries (lambda (entry) (find-entry b (car entry))) a))
               m others))

(define-operation (who (mapping-difference mapping-difference!)
                       (hashmap-difference hashmap-difference!))
    ((m a-map) . others)
  (combine-all who difference m others))

(define-operation (who (mapping-xor mapping-xor!) (hashmap-xor hashmap-xor!)) ((a a-map) (b a-map))
  (union who (difference a b) (difference b a)))
