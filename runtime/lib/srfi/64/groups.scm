;; Groups of tests, and the specifiers that choose tests.

(define-record-type group
  (make-group name announced count outer-to-skip outer-to-fail)
  group?
  (name group-name)
  (announced group-announced)
  (count group-count set-group-count!)
  (outer-to-skip group-outer-to-skip)
  (outer-to-fail group-outer-to-fail))

(define (test-runner-group-stack runner)
  (check-runner 'test-runner-group-stack runner)
  (map group-name (groups runner)))

(define (test-runner-group-path runner)
  (check-runner 'test-runner-group-path runner)
  (reverse (test-runner-group-stack runner)))

;; A nested group counts as one test.
(define (count-in-group! runner)
  (when (pair? (groups runner))
    (let ((group (car (groups runner))))
      (set-group-count! group (+ (group-count group) 1)))))

(define (current-or-new-runner)
  (unless (test-runner-current)
    (test-runner-current (test-runner-create))
    (set-automatic! (test-runner-current) #t))
  (note-runner! (test-runner-current))
  (test-runner-current))

(define test-begin
  (case-lambda
    ((name) (test-begin name #f))
    ((name count)
     (when count (check-count 'test-begin count))
     (let ((runner (current-or-new-runner)))
       (set-results! runner (list (cons 'test-name name)))
       ((test-runner-on-group-begin runner) runner name count)
       (count-in-group! runner)
       (set-groups! runner (cons (make-group name count 0 (to-skip runner) (to-fail runner))
                                 (groups runner)))))))

(define test-end
  (case-lambda
    (() (test-end #f))
    ((name)
     (let ((runner (test-runner-current)))
       (unless (and runner (pair? (groups runner))) (error "test-end: no group is open"))
       (close-group! runner (car (groups runner)) name)))))

(define (close-group! runner group name)
  (when (and name (not (equal? name (group-name group))))
    ((test-runner-on-bad-end-name runner) runner (group-name group) name))
  (when (and (group-announced group) (not (= (group-announced group) (group-count group))))
    ((test-runner-on-bad-count runner) runner (group-count group) (group-announced group)))
  ((test-runner-on-group-end runner) runner)
  (set-to-skip! runner (group-outer-to-skip group))
  (set-to-fail! runner (group-outer-to-fail group))
  (set-groups! runner (cdr (groups runner)))
  (when (null? (groups runner))
    ((test-runner-on-final runner) runner)
    (when (automatic? runner) (retire-runner!))))

(define (run-group name body)
  (let ((runner (current-or-new-runner)))
    (set-results! runner (list (cons 'test-name name)))
    (cond ((matches-any? (to-skip runner) runner)
           (count-in-group! runner)
           (count-result! runner 'skip))
          (else (dynamic-wind (lambda () (test-begin name)) body (lambda () (test-end name)))))))

(define-syntax test-group
  (syntax-rules ()
    ((_ name form ...) (run-group name (lambda () form ... (if #f #f))))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name . forms) (test-group name (with-cleanup () . forms)))))

;; Leading definitions stay outside, where the cleanup can see them.
(define-syntax with-cleanup
  (syntax-rules (define)
    ((_ (definition ...) (define . rest) form . forms)
     (with-cleanup (definition ... (define . rest)) form . forms))
    ((_ (definition ...) form ... cleanup)
     (let ()
       definition ...
       (dynamic-wind (lambda () #f) (lambda () form ... (if #f #f)) (lambda () cleanup))))))

(define (test-match-name name)
  (lambda (runner) (equal? name (test-runner-test-name runner))))

(define test-match-nth
  (case-lambda
    ((first) (test-match-nth first 1))
    ((first count)
     (check-count 'test-match-nth first)
     (check-count 'test-match-nth count)
     (let ((seen 0))
       (lambda (runner)
         (set! seen (+ seen 1))
         (and (<= first seen) (< seen (+ first count))))))))

(define (specifiers who shorthands)
  (map (lambda (shorthand)
         (cond ((procedure? shorthand) shorthand)
               ((string? shorthand) (test-match-name shorthand))
               ((and (exact-integer? shorthand) (>= shorthand 0)) (test-match-nth 1 shorthand))
               (else (%fail who "a procedure, a name or a count" shorthand))))
       shorthands))

;; Specifiers may count their calls, so every one of them is asked.
(define (verdicts specifiers runner)
  (map (lambda (matches?) (and (matches? runner) #t)) specifiers))

(define (matches-any? specifiers runner) (any values (verdicts specifiers runner)))

(define (test-match-any . shorthands)
  (let ((all (specifiers 'test-match-any shorthands)))
    (lambda (runner) (matches-any? all runner))))

(define (test-match-all . shorthands)
  (let ((all (specifiers 'test-match-all shorthands)))
    (lambda (runner) (every values (verdicts all runner)))))

(define (test-skip . shorthands)
  (let ((specifier (apply test-match-all (specifiers 'test-skip shorthands)))
        (runner (active-runner)))
    (set-to-skip! runner (cons specifier (to-skip runner)))))

(define (test-expect-fail . shorthands)
  (let ((specifier (apply test-match-all (specifiers 'test-expect-fail shorthands)))
        (runner (active-runner)))
    (set-to-fail! runner (cons specifier (to-fail runner)))))

(define (test-apply first . others)
  (cond ((and (test-runner? first) (pair? others))
         (test-with-runner first (apply test-apply others)))
        ((test-runner-current)
         (let* ((backwards (reverse (cons first others)))
                (runner (test-runner-current))
                (outer (selectors runner))
                (inner (append (specifiers 'test-apply (cdr backwards)) outer)))
           (check-procedure 'test-apply (car backwards))
           (dynamic-wind (lambda () (set-selectors! runner inner))
                         (car backwards)
                         (lambda () (set-selectors! runner outer)))))
        (else (apply test-apply (test-runner-create) first others))))
