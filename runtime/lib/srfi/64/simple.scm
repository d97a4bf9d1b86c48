;; The default runner, which reports on the current output port.

(define (say . parts)
  (unless (hosted?)
    (for-each display parts)
    (newline)))

(define (test-on-test-begin-simple runner)
  (check-runner 'test-on-test-begin-simple runner))

(define (show-failure runner prefix)
  (define (show label property)
    (let ((entry (assq property (test-result-alist runner))))
      (when entry
        (display label)
        (cond ((error-object? (cdr entry))
               (display (error-object-message (cdr entry)))
               (for-each (lambda (irritant) (display " ") (write irritant))
                         (error-object-irritants (cdr entry))))
              (else (write (cdr entry))))
        (newline))))
  (let ((name (test-runner-test-name runner)))
    (for-each display (list prefix (if (test-passed? runner) "XPASS" "FAIL")
                            (if (equal? name "") "" " ") name "\n")))
  (show "  test:     " 'source-form)
  (show "  expected: " 'expected-value)
  (show "  actual:   " 'actual-value)
  (show "  raised:   " 'actual-error))

(define (test-on-test-end-simple runner)
  (check-runner 'test-on-test-end-simple runner)
  (when (and (memq (test-result-kind runner) '(fail xpass)) (not (hosted?)))
    (show-failure runner "")))

(define (test-on-group-begin-simple runner name count)
  (check-runner 'test-on-group-begin-simple runner)
  (when (null? (groups runner)) (say "%%%% Starting test " name)))

(define (test-on-group-end-simple runner)
  (check-runner 'test-on-group-end-simple runner))

(define (test-on-bad-count-simple runner actual expected)
  (check-runner 'test-on-bad-count-simple runner)
  (let ((place (tell-host runner 'fail)))
    (when place (for-each display (list place ": ")))
    (for-each display
              (list "*** The group ran " actual " tests, but test-begin announced " expected "\n"))))

(define (test-on-bad-end-name-simple runner begin-name end-name)
  (check-runner 'test-on-bad-end-name-simple runner)
  (error "test-end: the names at the group's beginning and end differ:" begin-name end-name))

(define (test-on-final-simple runner)
  (define (total label count) (when (> count 0) (say label count)))
  (check-runner 'test-on-final-simple runner)
  (total "# of expected passes      " (test-runner-pass-count runner))
  (total "# of expected failures    " (test-runner-xfail-count runner))
  (total "# of unexpected successes " (test-runner-xpass-count runner))
  (total "# of unexpected failures  " (test-runner-fail-count runner))
  (total "# of skipped tests        " (test-runner-skip-count runner)))

(define (test-runner-simple)
  (let ((runner (test-runner-null)))
    (test-runner-on-test-begin! runner test-on-test-begin-simple)
    (test-runner-on-test-end! runner test-on-test-end-simple)
    (test-runner-on-group-begin! runner test-on-group-begin-simple)
    (test-runner-on-group-end! runner test-on-group-end-simple)
    (test-runner-on-bad-count! runner test-on-bad-count-simple)
    (test-runner-on-bad-end-name! runner test-on-bad-end-name-simple)
    (test-runner-on-final! runner test-on-final-simple)
    runner))

(define test-runner-factory
  (make-parameter test-runner-simple
                  (lambda (factory) (check-procedure 'test-runner-factory factory) factory)))

(define (test-runner-create) ((test-runner-factory)))
