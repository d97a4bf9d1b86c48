;; The forms that run one test.

;; `(passes? runner)` evaluates the test's expressions. Raising anything fails the test.
(define (run-test name form passes?)
  (let ((runner (active-runner)))
    (set-results! runner `((source-form . ,form) ,@(if name `((test-name . ,name)) '())))
    (let* ((skip? (or (and (pair? (selectors runner))
                           (not (matches-any? (selectors runner) runner)))
                      (matches-any? (to-skip runner) runner)))
           (should-fail? (matches-any? (to-fail runner) runner)))
      (test-result-set! runner 'result-kind (cond (skip? 'skip) (should-fail? 'xfail) (else #f)))
      ((test-runner-on-test-begin runner) runner)
      (unless skip?
        (test-result-set! runner 'result-kind
                          (if (guard (raised (#t (note runner 'actual-error raised) #f))
                                (passes? runner))
                              (if should-fail? 'xpass 'pass)
                              (if should-fail? 'xfail 'fail))))
      (count-in-group! runner)
      (count-result! runner (test-result-kind runner))
      ((test-runner-on-test-end runner) runner)
      (if #f #f))))

(define (note runner property value)
  (test-result-set! runner property value)
  value)

(define-syntax test-assert
  (syntax-rules ()
    ((_ expression) (test-assert #f expression))
    ((_ name expression)
     (run-test name 'expression (lambda (runner) (note runner 'actual-value expression))))
    ((_ . other) (syntax-error "test-assert: expected (test-assert [name] expression)"))))

(define-syntax test-compare
  (syntax-rules ()
    ((_ same? expected expression) (test-compare same? #f expected expression))
    ((_ same? name expected expression)
     (run-test name 'expression
               (lambda (runner)
                 (same? (note runner 'expected-value expected)
                        (note runner 'actual-value expression)))))
    ((_ . other) (syntax-error "a test expected [name] expected-value expression"))))

(define-syntax test-eq (syntax-rules () ((_ . parts) (test-compare eq? . parts))))
(define-syntax test-eqv (syntax-rules () ((_ . parts) (test-compare eqv? . parts))))
(define-syntax test-equal (syntax-rules () ((_ . parts) (test-compare equal? . parts))))

(define (within tolerance)
  (lambda (expected actual)
    (or (= expected actual) (<= (magnitude (- expected actual)) tolerance))))

(define-syntax test-approximate
  (syntax-rules ()
    ((_ part ... tolerance) (test-compare (within tolerance) part ...))))

;; A procedure as the kind must accept what is raised. Any other kind accepts everything.
(define (raises? runner kind thunk)
  (note runner 'expected-error kind)
  (guard (raised (#t (note runner 'actual-error raised) (or (not (procedure? kind)) (kind raised))))
    (note runner 'actual-value (thunk))
    #f))

(define-syntax test-error
  (syntax-rules ()
    ((_ expression) (test-error #f #t expression))
    ((_ name-or-kind expression)
     (let ((given name-or-kind))
       (test-error (and (string? given) given) (or (string? given) given) expression)))
    ((_ name kind expression)
     (run-test name 'expression (lambda (runner) (raises? runner kind (lambda () expression)))))
    ((_ . other) (syntax-error "test-error: expected (test-error [[name] kind] expression)"))))

(define (test-read-eval-string text)
  (check 'test-read-eval-string string? "a string" text)
  (let* ((port (open-input-string text)) (form (read port)))
    (unless (and (not (eof-object? form)) (eof-object? (read-char port)))
      (error "test-read-eval-string: expected exactly one expression, given" text))
    (eval form (interaction-environment))))
