;; Lightweight testing.
(define-library (srfi 78)
  (export check check-ec check-report check-set-mode! check-reset! check-passed?)
  (import (only (junco primitives) %fail) (scheme base) (scheme write) (only (srfi 42) first-ec :let))
  (begin
    (define mode 'report)
    (define correct 0)
    (define failed 0)
    ;; A thunk that prints it, or #f.
    (define first-failure #f)

    (define (check-set-mode! new)
      (unless (memq new '(off summary report-failed report))
        (%fail 'check-set-mode! "off, summary, report-failed or report" new))
      (set! mode new))

    (define (check-reset!)
      (set! correct 0)
      (set! failed 0)
      (set! first-failure #f))

    (define (check-passed? expected-count) (and (= failed 0) (eqv? correct expected-count)))

    (define (say . parts) (for-each display parts))

    (define (check-report)
      (unless (eq? mode 'off)
        (say "\n; *** checks *** : " correct " correct, " failed " failed.")
        (if (and first-failure (not (eq? mode 'summary)))
            (begin (say " First failed example:\n") (first-failure))
            (newline))))

    (define (show-result form actual)
      (newline)
      (write form)
      (say " => ")
      (write actual))

    (define (note-success! form actual)
      (set! correct (+ correct 1))
      (when (eq? mode 'report)
        (show-result form actual)
        (say " ; correct\n")))

    (define (note-failure! form actual expected)
      (define (show)
        (show-result form actual)
        (say " ; *** failed ***\n ; expected result: ")
        (write expected)
        (newline))
      (set! failed (+ failed 1))
      (unless first-failure (set! first-failure show))
      (unless (eq? mode 'summary) (show)))

    (define (check-outcome form same? actual expected)
      (if (same? actual expected) (note-success! form actual) (note-failure! form actual expected)))

    (define (checking?) (not (eq? mode 'off)))

    (define-syntax check
      (syntax-rules (=>)
        ((_ form => expected) (check form (=> equal?) expected))
        ((_ form (=> same?) expected) (when (checking?) (check-outcome 'form same? form expected)))
        ((_ . other) (syntax-error "check: expected (check expression => result)"))))

    (define-syntax check-ec
      (syntax-rules () ((_ . operands) (check-each-binding () . operands))))

    ;; Gathers the qualifiers, which end where an expression and an arrow follow.
    (define-syntax check-each-binding
      (syntax-rules (=>)
        ((_ qualifiers form => . rest) (check-each-binding qualifiers form (=> equal?) . rest))
        ((_ qualifiers form (=> same?) expected)
         (check-each-binding qualifiers form (=> same?) expected ()))
        ((_ (qualifier ...) form (=> same?) expected (name ...))
         (when (checking?)
           (let* ((latest #f)
                  (failure (first-ec #f qualifier ... (:let actual form) (:let wanted expected)
                                     (begin (set! latest actual))
                                     (not (same? actual wanted))
                                     (list `(let ((name ,name) ...) form) actual wanted))))
             (if failure (apply note-failure! failure) (note-success! 'form latest)))))
        ((_ (qualifier ...) next . rest) (check-each-binding (qualifier ... next) . rest))
        ((_ . other)
         (syntax-error "check-ec: expected (check-ec qualifier ... expression => result)"))))))
