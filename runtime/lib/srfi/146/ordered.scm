;; What only ordered mappings have.

(define (compare-of m) (three-way (dictionary-comparator m)))

(define (end-entry who greatest? m)
  (when (mapping-empty? m) (%fail who "at least one entry" m))
  (tree-end greatest? (dictionary-root m)))

(define-procedure (mapping-min-key (m a-map)) (car (end-entry 'mapping-min-key #f m)))
(define-procedure (mapping-max-key (m a-map)) (car (end-entry 'mapping-max-key #t m)))
(define-procedure (mapping-min-value (m a-map)) (cdr (end-entry 'mapping-min-value #f m)))
(define-procedure (mapping-max-value (m a-map)) (cdr (end-entry 'mapping-max-value #t m)))
(define-procedure (mapping-min-entry (m a-map))
  ((spread values) (end-entry 'mapping-min-entry #f m)))
(define-procedure (mapping-max-entry (m a-map))
  ((spread values) (end-entry 'mapping-max-entry #t m)))

(define (neighbour m key side missing)
  (let ((entry (tree-neighbour (compare-of m) (dictionary-root m) key side)))
    (if entry (car entry) (missing))))

(define-procedure (mapping-key-predecessor (m a-map) key (missing a-procedure))
  (neighbour m key -1 missing))

(define-procedure (mapping-key-successor (m a-map) key (missing a-procedure))
  (neighbour m key 1 missing))

;; The part of the mapping with the chosen sides of the key, and with the key itself if `at?`.
(define (part m key below? at? above?)
  (let*-values (((below at above) (tree-split (compare-of m) (dictionary-root m) key))
                ((below above) (values (and below? below) (and above? above))))
    (with-tree m (if (and at? at) (tree-join below at above) (or below above)))))

(define-procedure ((who mapping-range< mapping-range<!) (m a-map) key) (part m key #t #f #f))
(define-procedure ((who mapping-range<= mapping-range<=!) (m a-map) key) (part m key #t #t #f))
(define-procedure ((who mapping-range= mapping-range=!) (m a-map) key) (part m key #f #t #f))
(define-procedure ((who mapping-range>= mapping-range>=!) (m a-map) key) (part m key #f #t #t))
(define-procedure ((who mapping-range> mapping-range>!) (m a-map) key) (part m key #f #f #t))

(define-procedure ((who mapping-split mapping-split!) (m a-map) key)
  (values (mapping-range< m key) (mapping-range<= m key) (mapping-range= m key)
          (mapping-range>= m key) (mapping-range> m key)))

(define (catenate who comparator below key value above)
  (define (ordered? a b) (< ((three-way comparator) a b) 0))
  (unless (and (or (mapping-empty? below) (ordered? (mapping-max-key below) key))
               (or (mapping-empty? above) (ordered? key (mapping-min-key above))))
    (%fail who "a key between those of the two mappings" key))
  (with-tree (empty-map comparator)
             (tree-join (dictionary-root below) (cons key value) (dictionary-root above))))

(define-procedure (mapping-catenate (comparator a-key-comparator) (below a-map) key value
                                    (above a-map))
  (catenate 'mapping-catenate comparator below key value above))

(define-procedure (mapping-catenate! (below a-map) key value (above a-map))
  (catenate 'mapping-catenate! (dictionary-comparator below) below key value above))

(define-procedure (mapping-fold/reverse (combine a-procedure) initial (m a-map))
  (tree-fold-backward (lambda (entry result) (combine (car entry) (cdr entry) result))
                      initial (dictionary-root m)))

(define-procedure (make-mapping-comparator (by-value a-comparator))
  (define (compare a b)
    (let loop ((as (mapping->alist a)) (bs (mapping->alist b)) (order 0))
      (cond ((not (eq? order 0)) order)
            ((null? as) (if (null? bs) 0 -1))
            ((null? bs) 1)
            (else (loop (cdr as) (cdr bs)
                        (let ((order ((compare-of a) (caar as) (caar bs))))
                          (if (eq? order 0) ((three-way by-value) (cdar as) (cdar bs)) order)))))))
  (comparator-from-three-way mapping? (lambda (a b) (mapping=? by-value a b))
                             (and (three-way by-value) compare) #f))

(define mapping-comparator (make-mapping-comparator default-comparator))
(define (standard-comparator) mapping-comparator)
