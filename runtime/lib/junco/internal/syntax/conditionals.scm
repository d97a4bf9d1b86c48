(define-syntax and
  (syntax-rules ()
    ((_) #t)
    ((_ test) test)
    ((_ test . rest) (if test (and . rest) #f))
    ((_ . other) (syntax-error "and: expected (and test ...)"))))

(define-syntax or
  (syntax-rules ()
    ((_) #f)
    ((_ test) test)
    ((_ test . rest) ((lambda (value) (if value value (or . rest))) test))
    ((_ . other) (syntax-error "or: expected (or test ...)"))))

(define-syntax when
  (syntax-rules ()
    ((_ test first . rest) (if test (sequence first . rest)))
    ((_ . other) (syntax-error "when: expected (when test expression ...)"))))

(define-syntax unless
  (syntax-rules ()
    ((_ test first . rest) (if test (if #f #f) (sequence first . rest)))
    ((_ . other) (syntax-error "unless: expected (unless test expression ...)"))))

;; The expressions of a clause. As in Guile and Racket, they may include definitions.
(define-syntax sequence
  (syntax-rules ()
    ((_ only) only)
    ((_ . body) ((lambda () . body)))))

(define-syntax cond
  (syntax-rules (else =>)
    ((_ (else first . rest))
     (sequence first . rest))
    ((_ (else))
     (syntax-error "cond: expected an expression after else"))
    ((_ (else . body) . clauses)
     (syntax-error "cond: else must be the last clause"))
    ((_ (test => receiver) . clauses)
     ((lambda (value) (if value (receiver value) (cond . clauses))) test))
    ((_ (test => . other) . clauses)
     (syntax-error "cond: expected one procedure after =>"))
    ((_ (test))
     test)
    ((_ (test) . clauses)
     (or test (cond . clauses)))
    ((_ (test only) . clauses)
     (if test only (cond . clauses)))
    ((_ (test . body) . clauses)
     (if test (sequence . body) (cond . clauses)))
    ((_)
     (if #f #f))
    ((_ clause . clauses)
     (syntax-error "cond: expected a clause of the form (test expression ...), but found" clause))
    ((_ . other)
     (syntax-error "cond: expected (cond (test expression ...) ...)"))))

(define-syntax case
  (syntax-rules ()
    ((_ key . clauses) ((lambda (value) (case-clauses value . clauses)) key))
    ((_ . other) (syntax-error "case: expected (case key ((datum ...) expression ...) ...)"))))

(define-syntax case-clauses
  (syntax-rules (else =>)
    ((_ key)
     (if #f #f))
    ((_ key (else => receiver))
     (receiver key))
    ((_ key (else first . rest))
     (sequence first . rest))
    ((_ key (else . body) clause . clauses)
     (syntax-error "case: else must be the last clause"))
    ((_ key ((datum ...) => receiver) . clauses)
     (if (one-of? key datum ...) (receiver key) (case-clauses key . clauses)))
    ((_ key ((datum ...) first . rest) . clauses)
     (if (one-of? key datum ...) (sequence first . rest) (case-clauses key . clauses)))
    ((_ key clause . clauses)
     (syntax-error "case: expected a clause of the form ((datum ...) expression ...), but found"
                   clause))
    ((_ . other)
     (syntax-error "case: expected (case key ((datum ...) expression ...) ...)"))))

(define-syntax one-of?
  (syntax-rules ()
    ((_ key) #f)
    ((_ key datum) (eqv? key 'datum))
    ((_ key datum . rest) (if (eqv? key 'datum) #t (one-of? key . rest)))))
