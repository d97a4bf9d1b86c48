;; Hashmaps, which never change: the linear-update procedures return new ones.
(define-library (srfi 146 hash)
  (export hashmap hashmap-unfold hashmap? hashmap-contains? hashmap-empty? hashmap-disjoint?
          hashmap-ref hashmap-ref/default hashmap-key-comparator hashmap-adjoin hashmap-adjoin!
          hashmap-set hashmap-set! hashmap-replace hashmap-replace! hashmap-delete hashmap-delete!
          hashmap-delete-all hashmap-delete-all! hashmap-intern hashmap-intern! hashmap-update
          hashmap-update! hashmap-update/default hashmap-update!/default hashmap-pop hashmap-pop!
          hashmap-search hashmap-search! hashmap-size hashmap-find hashmap-count hashmap-any?
          hashmap-every? hashmap-keys hashmap-values hashmap-entries hashmap-map hashmap-map->list
          hashmap-for-each hashmap-fold hashmap-filter hashmap-filter! hashmap-remove
          hashmap-remove! hashmap-partition hashmap-partition! hashmap-copy hashmap->alist
          alist->hashmap alist->hashmap! hashmap=? hashmap<? hashmap>? hashmap<=? hashmap>=?
          hashmap-union hashmap-intersection hashmap-difference hashmap-xor hashmap-union!
          hashmap-intersection! hashmap-difference! hashmap-xor! make-hashmap-comparator
          hashmap-comparator comparator?)
  (import (junco primitives) (scheme base) (only (srfi 1) fold) (junco internal comparators)
          (junco internal dictionaries) (junco internal procedures))
  (begin
    (define kind 'hashmap)
    (define-syntax define-operation
      (syntax-rules ()
        ((_ (who mapping-names names) parameters . body)
         (define-procedure ((who . names) . parameters) . body)))))
  (include "common.scm")
  (begin
    ;; A sum, since the order of the entries may depend on how the hashmap was made.
    (define-procedure (make-hashmap-comparator (by-value a-comparator))
      (new-comparator hashmap? (lambda (a b) (hashmap=? by-value a b)) #f
                      (lambda (m)
                        (fold-entries (lambda (entry sum)
                                        (let ((hash (hasher (dictionary-comparator m))))
                                          (+ sum (if hash (hash (car entry)) 1))))
                                      0 m))
                      #f))

    (define hashmap-comparator (make-hashmap-comparator default-comparator))
    (define (standard-comparator) hashmap-comparator)))
