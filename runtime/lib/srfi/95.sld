;; Sorting and merging, with the sequence first and an optional key.
(define-library (srfi 95)
  (export sorted? (rename srfi-95:merge merge) (rename srfi-95:merge! merge!)
          (rename srfi-95:sort sort) (rename srfi-95:sort! sort!))
  (import (only (junco primitives) %fail) (scheme base) (only (srfi 1) map!) (srfi 132)
          (junco internal procedures))
  (begin
    (define (sequence? x) (or (list? x) (vector? x) (string? x)))
    (define-check a-sequence sequence? "a list, a vector or a string")

    (define (as-list items)
      (cond ((vector? items) (vector->list items))
            ((string? items) (string->list items))
            (else items)))

    ;; The key is called once for each element, and kept in front of it.
    (define (with-keys key items) (map (lambda (x) (cons (key x) x)) items))
    (define (by-keys less?) (lambda (a b) (less? (car a) (car b))))

    (define (sorted-list items less? key)
      (if (eq? key values)
          (list-sort less? (as-list items))
          (map! cdr (list-sort! (by-keys less?) (with-keys key (as-list items))))))

    (define-procedure (sorted? (items a-sequence) (less? a-procedure) (key a-procedure values))
      (list-sorted? less? (map key (as-list items))))

    (define-syntax define-merge
      (syntax-rules ()
        ((_ name shown)
         (define-procedure ((rename name shown)
                            (a a-list) (b a-list) (less? a-procedure) (key a-procedure values))
           (map! cdr (list-merge! (by-keys less?) (with-keys key a) (with-keys key b)))))))

    (define-merge srfi-95:merge merge)
    (define-merge srfi-95:merge! merge!)

    (define-procedure ((rename srfi-95:sort sort)
                       (items a-sequence) (less? a-procedure) (key a-procedure values))
      (let ((sorted (sorted-list items less? key)))
        (cond ((vector? items) (list->vector sorted))
              ((string? items) (list->string sorted))
              (else sorted))))

    (define-procedure ((rename srfi-95:sort! sort!)
                       (items a-sequence) (less? a-procedure) (key a-procedure values))
      (let ((sorted (sorted-list items less? key)))
        (cond ((vector? items) (vector-copy! items 0 (list->vector sorted)))
              ((string? items) (string-copy! items 0 (list->string sorted)))
              (else (do ((pair items (cdr pair)) (sorted sorted (cdr sorted))) ((null? sorted))
                      (set-car! pair (car sorted)))))
        items))))
