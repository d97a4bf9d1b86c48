;; Each standard library exports exactly what its specification lists.
(import (scheme base) (scheme eval) (srfi 1) (support examples) (support sources))

(define specified '())

(define-syntax library
  (syntax-rules ()
    ((_ name export ...) (set! specified (cons '(name export ...) specified)))))

(include "specified.scm")
(include "specified-srfis.scm")
(include "specified-r6rs.scm")

(define declared (declared-libraries))

(for-each (lambda (entry)
            (let* ((name (car entry))
                   (actual (cdr (or (assoc name declared) (list name))))
                   (missing (lset-difference eq? (cdr entry) actual))
                   (extra (lset-difference eq? actual (cdr entry))))
              (expect (and (null? missing) (null? extra)) name 'lacks missing 'and 'adds extra)
              (environment `(only ,@entry))))
          specified)

(for-each (lambda (entry)
            (expect (or (eq? (caar entry) 'junco) (assoc (car entry) specified))
                    (car entry) 'has 'no 'list))
          declared)

;; A program may import them all.
(apply environment (map car declared))

(finish)
