(import (scheme base) (srfi 64) (support examples))

;; The result of each test in the body.
(define-syntax results
  (syntax-rules ()
    ((_ . body)
     (let ((runner (test-runner-null)))
       (test-runner-aux-value! runner '())
       (test-runner-on-test-end! runner
         (lambda (runner)
           (test-runner-aux-value! runner
                                   (cons (test-result-kind) (test-runner-aux-value runner)))))
       (test-with-runner runner . body)
       (reverse (test-runner-aux-value runner))))))

(define-syntax printed
  (syntax-rules ()
    ((_ . body)
     (parameterize ((current-output-port (open-output-string)))
       (let () . body)
       (get-output-string (current-output-port))))))

(examples
  ((results (test-assert 1) (test-assert "named" #f) (test-assert (car 1))) => (pass fail fail))
  ((results (test-eq 'a 'a) (test-eqv "n" 1 1.0) (test-equal '(1) (list 1))) => (pass fail pass))
  ((results (test-approximate 1 1.05 0.1) (test-approximate "n" 1 2 0.1)) => (pass fail))
  ((results (test-error (car 1)) (test-error #t 1) (test-error "n" symbol? (raise 1)))
   => (pass fail fail))
  ((results (test-expect-fail 2) (test-assert #f) (test-assert #t) (test-assert #f))
   => (xfail xpass fail))
  ((results (test-group "g" (test-skip "a") (test-assert "a" (car 1))) (test-assert "a" #t))
   => (skip pass))
  ((results (test-skip (test-match-any (test-match-nth 2) (test-match-name "c")))
            (test-assert "a" 1) (test-assert "b" 1) (test-assert "c" 1))
   => (pass skip skip))
  ((results (test-skip (test-match-all "a" 1)) (test-assert "a" 1) (test-assert "a" 1))
   => (skip pass))
  ((results (test-skip "g") (test-group "g" (test-assert #f))) => ())
  ((results (test-apply "b" (lambda () (test-assert "a" 1) (test-assert "b" 1)))) => (skip pass))
  ((results (test-group-with-cleanup "g" (define x 1) (test-assert x) (test-assert (not x))))
   => (pass fail))
  ((test-read-eval-string "(+ 1 2)") => 3) ((test-read-eval-string "1 2") fails)
  ((test-end) fails) ((test-runner-get) fails "no test runner") ((test-match-any 'a) fails))

(define runner (test-runner-null))
(define (counts)
  (map (lambda (count) (count runner))
       (list test-runner-pass-count test-runner-fail-count test-runner-xpass-count
             test-runner-xfail-count test-runner-skip-count)))

(test-with-runner runner
  (test-begin "outer")
  (test-begin "inner")
  (test-equal "sum" 2 (+ 1 1))
  (examples
    ((eq? (test-runner-current) runner) => #t) ((counts) => (1 0 0 0 0)) ((test-passed?) => #t)
    ((test-runner-test-name runner) => "sum")
    ((test-runner-group-path runner) => ("outer" "inner"))
    ((test-runner-group-stack runner) => ("inner" "outer"))
    ((test-result-ref runner 'actual-value) => 2)
    ((begin (test-result-set! runner 'mine 1) (test-result-ref runner 'mine)) => 1)
    ((begin (test-result-remove runner 'mine) (test-result-ref runner 'mine 'gone)) => gone)
    ((begin (test-result-clear runner) (test-result-alist runner)) => ())
    ((begin (test-runner-reset runner) (counts)) => (0 0 0 0 0))))

(define hooks
  `((test-begin ,test-runner-on-test-begin ,test-runner-on-test-begin! ,test-on-test-begin-simple)
    (test-end ,test-runner-on-test-end ,test-runner-on-test-end! ,test-on-test-end-simple)
    (begin ,test-runner-on-group-begin ,test-runner-on-group-begin! ,test-on-group-begin-simple)
    (end ,test-runner-on-group-end ,test-runner-on-group-end! ,test-on-group-end-simple)
    (count ,test-runner-on-bad-count ,test-runner-on-bad-count! ,test-on-bad-count-simple)
    (name ,test-runner-on-bad-end-name ,test-runner-on-bad-end-name! ,test-on-bad-end-name-simple)
    (final ,test-runner-on-final ,test-runner-on-final! ,test-on-final-simple)))

(define heard '())

(for-each (lambda (hook)
            (let-values (((name get install! simple) (apply values hook)))
              (expect (eq? (get (test-runner-simple)) simple) name)
              (install! runner (lambda ignored (set! heard (cons name heard))))))
          hooks)

(examples
  ((begin (test-with-runner runner (test-begin "a" 2) (test-assert 1) (test-end "b"))
          (reverse heard))
   => (begin test-begin test-end name count end final))
  ((eq? (test-runner-factory) test-runner-simple) => #t)
  ((test-runner? (test-runner-create)) => #t)
  ((parameterize ((test-runner-factory list)) (test-runner-create)) => ())
  ((printed (test-begin "s") (test-assert 1) (test-eqv "sum" 3 (+ 1 1)) (test-end "s"))
   => "%%%% Starting test s\nFAIL sum\n  test:     (+ 1 1)\n  expected: 3\n  actual:   2\n\
       # of expected passes      1\n# of unexpected failures  1\n")
  ((test-runner-current) => #f))

(finish)
