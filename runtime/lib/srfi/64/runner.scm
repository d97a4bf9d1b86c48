;; A runner holds the state of a run, and the procedures that hear of its events.

(define-record-type test-runner
  (blank-runner)
  test-runner?
  (%passes passes set-passes!)
  (%failures failures set-failures!)
  (%unexpected-passes unexpected-passes set-unexpected-passes!)
  (%expected-failures expected-failures set-expected-failures!)
  (%skips skips set-skips!)
  ;; The open groups, innermost first.
  (%groups groups set-groups!)
  ;; Lists of specifiers. If there are any `selectors`, only tests that match one of them run.
  (%to-skip to-skip set-to-skip!)
  (%to-fail to-fail set-to-fail!)
  (%selectors selectors set-selectors!)
  ;; Whether `test-begin` installed the runner, so that the last `test-end` must remove it.
  (%automatic? automatic? set-automatic!)
  (%results test-result-alist set-results!)
  (%on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (%on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (%on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (%on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (%on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (%on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  (%on-final test-runner-on-final test-runner-on-final!)
  (%aux-value test-runner-aux-value test-runner-aux-value!))

(define-syntax check-runner
  (syntax-rules ()
    ((_ who runner) (check who test-runner? "a test runner" runner))))

(define (test-runner-reset runner)
  (check-runner 'test-runner-reset runner)
  (for-each (lambda (set-count!) (set-count! runner 0))
            (list set-passes! set-failures! set-unexpected-passes! set-expected-failures!
                  set-skips!))
  (for-each (lambda (set-list!) (set-list! runner '()))
            (list set-groups! set-to-skip! set-to-fail! set-selectors! set-results!)))

(define (test-runner-null)
  (let ((runner (blank-runner)))
    (test-runner-reset runner)
    (set-automatic! runner #f)
    (test-runner-aux-value! runner #f)
    (for-each (lambda (set-hook!) (set-hook! runner (lambda ignored #f)))
              (list test-runner-on-test-begin! test-runner-on-test-end!
                    test-runner-on-group-begin! test-runner-on-group-end!
                    test-runner-on-bad-count! test-runner-on-bad-end-name! test-runner-on-final!))
    runner))

(define test-runner-current
  (make-parameter #f (lambda (runner)
                       (when runner (check-runner 'test-runner-current runner))
                       runner)))

(define (active-runner)
  (or (test-runner-current) (error "there is no test runner: call test-begin first")))

;; The runner that the last `test-end` removed. The SRFI's sample implementation leaves it in place,
;; so suites ask `(test-runner-current)` or `(test-runner-get)` for their totals once they have ended.
(define retired-runner #f)

(define (retire-runner!)
  (set! retired-runner (test-runner-current))
  (test-runner-current #f))

(define (test-runner-get) (or (test-runner-current) retired-runner (active-runner)))

(define-syntax define-totals
  (syntax-rules ()
    ((_ (name total) ...)
     (begin (define (name given)
              (let ((runner (or given retired-runner)))
                (check-runner 'name runner)
                (total runner)))
            ...))))

(define-totals (test-runner-pass-count passes) (test-runner-fail-count failures)
  (test-runner-xpass-count unexpected-passes) (test-runner-xfail-count expected-failures)
  (test-runner-skip-count skips))

(define-syntax test-with-runner
  (syntax-rules ()
    ((_ runner . body) (parameterize ((test-runner-current runner)) . body))))

(define test-result-ref
  (case-lambda
    ((runner property) (test-result-ref runner property #f))
    ((runner property default)
     (check-runner 'test-result-ref runner)
     (cond ((assq property (test-result-alist runner)) => cdr)
           (else default)))))

(define (test-result-remove runner property)
  (check-runner 'test-result-remove runner)
  (set-results! runner (alist-delete property (test-result-alist runner) eq?)))

(define (test-result-set! runner property value)
  (check-runner 'test-result-set! runner)
  (test-result-remove runner property)
  (set-results! runner (cons (cons property value) (test-result-alist runner))))

(define (test-result-clear runner)
  (check-runner 'test-result-clear runner)
  (set-results! runner '()))

(define test-result-kind
  (case-lambda
    (() (test-result-kind (test-runner-get)))
    ((runner) (check-runner 'test-result-kind runner) (test-result-ref runner 'result-kind))))

(define test-passed?
  (case-lambda
    (() (test-passed? (test-runner-get)))
    ((runner)
     (check-runner 'test-passed? runner)
     (and (memq (test-result-kind runner) '(pass xpass)) #t))))

(define (test-runner-test-name runner)
  (check-runner 'test-runner-test-name runner)
  (test-result-ref runner 'test-name ""))

(define (count-result! runner kind)
  (define (bump! count set-count!) (set-count! runner (+ (count runner) 1)))
  (let ((place (tell-host runner kind)))
    (when place (show-failure runner (string-append place ": "))))
  (case kind
    ((pass) (bump! test-runner-pass-count set-passes!))
    ((fail) (bump! test-runner-fail-count set-failures!))
    ((xpass) (bump! test-runner-xpass-count set-unexpected-passes!))
    ((xfail) (bump! test-runner-xfail-count set-expected-failures!))
    (else (bump! test-runner-skip-count set-skips!))))
