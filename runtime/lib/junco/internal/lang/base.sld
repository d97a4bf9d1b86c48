;; What the translations of imp, stlc, cmd and obj use, and that of ml builds on.
(define-library (junco internal lang base)
  (export %assume begin if lambda let letrec quote set! when error
          + - * > >= <= not cons car cdr make-vector vector vector-ref vector-set!
          skip while both either
          print-variable print-result print-constant print-fields)
  (import (scheme base) (scheme write) (only (junco primitives) %assume))
  (begin
    (define-syntax skip
      (syntax-rules ()
        ((_) 'skip)))

    (define-syntax while
      (syntax-rules ()
        ((_ test body) (let loop () (if test (begin body (loop)) (skip))))))

    ;; Unlike `and` and `or`, these evaluate both operands.
    (define (both a b) (and a b))
    (define (either a b) (or a b))

    (define (print-constant value)
      (cond ((boolean? value) (write-string (if value "true" "false")))
            ((procedure? value) (write-string "<fun>"))
            (else (display value))))

    ;; A record is a vector whose slot 0 lists each label with its slot. While the record is being
    ;; printed that slot is #f, which reveals a record that contains itself.
    (define (print-fields record opening separator closing print-field)
      (let ((labels (vector-ref record 0)))
        (cond (labels
               (vector-set! record 0 #f)
               (write-string opening)
               (do ((rest labels (cdr rest)))
                   ((null? rest))
                 (unless (eq? rest labels) (write-string separator))
                 (write-string (caar rest))
                 (write-string " = ")
                 (print-field (vector-ref record (cadr (car rest)))))
               (write-string closing)
               (vector-set! record 0 labels))
              (else (write-string "...")))))

    (define (print-value value)
      (if (vector? value)
          (print-fields value "[" "; " "]" print-value)
          (print-constant value)))

    (define (print-variable name value)
      (write-string name)
      (write-string " = ")
      (print-value value)
      (newline))

    (define (print-result value type)
      (print-value value)
      (write-string " : ")
      (write-string type)
      (newline))))
