;; The forms that users write. Each failure is a call of a local procedure, which compiles to a
;; jump. Its name tells the compiler to leave it out of backtraces.

(define-syntax match
  (syntax-rules (car cdr)
    ((_ (car pair) clause ...)
     (let* ((p pair) (value (car p))) (try-clauses value ((car p) (set-car! p)) clause ...)))
    ((_ (cdr pair) clause ...)
     (let* ((p pair) (value (cdr p))) (try-clauses value ((cdr p) (set-cdr! p)) clause ...)))
    ((_ expression clause ...)
     (let ((value expression)) (try-clauses value #f clause ...)))
    ((_ . other)
     (syntax-error "match: expected (match expression (pattern body ...) ...)"))))

(define-syntax try-clauses
  (syntax-rules (=>)
    ((_ value place)
     (error "match: no pattern matches" value))
    ((_ value place (pattern (=> give-up) first . rest) . clauses)
     (let ((%branch (lambda () (try-clauses value place . clauses))))
       (test-pattern () value place pattern (%branch)
                     (succeed (let ((give-up %branch)) first . rest)))))
    ((_ value place (pattern first . rest) . clauses)
     (let ((%branch (lambda () (try-clauses value place . clauses))))
       (test-pattern () value place pattern (%branch) (succeed (let () first . rest)))))
    ((_ value place clause . clauses)
     (syntax-error "match: expected a clause of the form (pattern body ...), but found" clause))))

(define-syntax match-lambda
  (syntax-rules ()
    ((_ clause ...) (lambda (value) (try-clauses value #f clause ...)))))

(define-syntax match-lambda*
  (syntax-rules ()
    ((_ clause ...) (lambda arguments (try-clauses arguments #f clause ...)))))

(define-syntax match-let
  (syntax-rules ()
    ((_ ((pattern expression) ...) first . rest)
     (name-values (let) ((pattern expression) ...) () (let () first . rest)))
    ((_ name ((pattern expression) ...) first . rest)
     (name-values (let name) ((pattern expression) ...) () (let () first . rest)))
    ((_ . other)
     (syntax-error "match-let: expected (match-let ((pattern expression) ...) body ...)"))))

(define-syntax name-values
  (syntax-rules ()
    ((_ (head ...) () ((pattern expression value) ...) body)
     (head ... ((value expression) ...) (match-let* ((pattern value) ...) body)))
    ((_ head ((pattern expression) . bindings) (named ...) body)
     (name-values head bindings (named ... (pattern expression value)) body))))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () first . rest) (let () first . rest))
    ((_ ((pattern expression) . bindings) first . rest)
     (match expression (pattern (match-let* bindings first . rest))))
    ((_ . other)
     (syntax-error "match-let*: expected (match-let* ((pattern expression) ...) body ...)"))))
