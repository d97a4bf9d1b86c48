;; Ordered mappings, which never change: the linear-update procedures return new ones.
(define-library (srfi 146)
  (export mapping mapping-unfold mapping? mapping-contains? mapping-empty? mapping-disjoint?
          mapping-ref mapping-ref/default mapping-key-comparator mapping-adjoin mapping-adjoin!
          mapping-set mapping-set! mapping-replace mapping-replace! mapping-delete mapping-delete!
          mapping-delete-all mapping-delete-all! mapping-intern mapping-intern! mapping-update
          mapping-update! mapping-update/default mapping-update!/default mapping-pop mapping-pop!
          mapping-search mapping-search! mapping-size mapping-find mapping-count mapping-any?
          mapping-every? mapping-keys mapping-values mapping-entries mapping-map mapping-map->list
          mapping-for-each mapping-fold mapping-filter mapping-filter! mapping-remove
          mapping-remove! mapping-partition mapping-partition! mapping-copy mapping->alist
          alist->mapping alist->mapping! mapping=? mapping<? mapping>? mapping<=? mapping>=?
          mapping-union mapping-intersection mapping-difference mapping-xor mapping-union!
          mapping-intersection! mapping-difference! mapping-xor! make-mapping-comparator
          mapping-comparator comparator? mapping/ordered mapping-unfold/ordered
          alist->mapping/ordered alist->mapping/ordered! mapping-min-key mapping-max-key
          mapping-min-value mapping-max-value mapping-min-entry mapping-max-entry
          mapping-key-predecessor mapping-key-successor mapping-range= mapping-range< mapping-range>
          mapping-range<= mapping-range>= mapping-range=! mapping-range<! mapping-range>!
          mapping-range<=! mapping-range>=! mapping-split mapping-split! mapping-catenate
          mapping-catenate! mapping-map/monotone mapping-map/monotone! mapping-fold/reverse)
  (import (junco primitives) (scheme base) (only (srfi 1) fold) (junco internal comparators)
          (junco internal dictionaries) (junco internal procedures))
  (begin
    (define kind 'mapping)
    (define-syntax define-operation
      (syntax-rules ()
        ((_ (who names hashmap-names) parameters . body)
         (define-procedure ((who . names) . parameters) . body)))))
  (include "146/common.scm" "146/ordered.scm"))
