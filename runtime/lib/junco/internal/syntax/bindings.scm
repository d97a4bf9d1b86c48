;; Binding forms. A binding may carry a type, as in `[x : Integer 0]`, which goes on to `lambda`.

;; A rule that takes a list apart gathers its results in reverse, since adding at the end would
;; copy. This turns them round and passes them to the macro `next`.
(define-syntax in-order
  (syntax-rules ()
    ((_ () items (next . more)) (next items . more))
    ((_ (item . reversed) items next) (in-order reversed (item . items) next))))

(define-syntax let
  (syntax-rules (:)
    ((_ ((name value) ...) first . rest)
     ((lambda (name ...) first . rest) value ...))
    ((_ (binding ...) first . rest)
     (split-bindings (binding ...) () (plain-let first . rest)))
    ((_ (binding ...))
     (syntax-error "let: expected a body after the bindings"))
    ((_ : type bindings first . rest)
     (ann (let bindings first . rest) type))
    ((_ label ((name value) ...) first . rest)
     ((letrec* ((label (lambda (name ...) first . rest))) label) value ...))
    ((_ label (binding ...) first . rest)
     (split-bindings (binding ...) () (named-let label first . rest)))
    ((_ label : type (binding ...) first . rest)
     (split-bindings (binding ...) () (named-let label : type first . rest)))
    ((_ label (binding ...))
     (syntax-error "let: expected a body after the bindings"))
    ((_ . other)
     (syntax-error "let: expected (let ((name value) ...) body ...)"))))

(define-syntax split-bindings
  (syntax-rules (:)
    ((_ () done next)
     (in-order done () next))
    ((_ ((name value) . bindings) done next)
     (split-bindings bindings ((name value) . done) next))
    ((_ ((name : type value) . bindings) done next)
     (split-bindings bindings (((name : type) value) . done) next))
    ((_ (binding . bindings) . other)
     (syntax-error "let: expected a binding of the form (name value), but found" binding))))

(define-syntax plain-let
  (syntax-rules ()
    ((_ ((formal value) ...) . body)
     ((lambda (formal ...) . body) value ...))))

(define-syntax named-let
  (syntax-rules ()
    ((_ ((formal value) ...) label . body)
     ((letrec* ((label (lambda (formal ...) . body))) label) value ...))))

(define-syntax let*
  (syntax-rules (:)
    ((_ () first . rest)
     ((lambda () first . rest)))
    ((_ ((name value)) first . rest)
     ((lambda (name) first . rest) value))
    ((_ ((name value) . bindings) first . rest)
     ((lambda (name) (let* bindings first . rest)) value))
    ((_ ((name : type value) . bindings) first . rest)
     ((lambda ((name : type)) (let* bindings first . rest)) value))
    ((_ (binding . bindings) first . rest)
     (syntax-error "let*: expected a binding of the form (name value), but found" binding))
    ((_ : type bindings first . rest)
     (ann (let* bindings first . rest) type))
    ((_ . other)
     (syntax-error "let*: expected (let* ((name value) ...) body ...)"))))

(define-syntax letrec
  (syntax-rules (: lambda)
    ((_ ((name (lambda . procedure)) ...) first . rest)
     (letrec* ((name (lambda . procedure)) ...) first . rest))
    ((_ (binding ...) first . rest)
     (stage-letrec (binding ...) () () first . rest))
    ((_ : type bindings first . rest)
     (ann (letrec bindings first . rest) type))
    ((_ . other)
     (syntax-error "letrec: expected (letrec ((name value) ...) body ...)"))))

;; Every value is computed before any is stored, which a re-entered continuation can observe.
;; Procedures need no such care, and stay where the compiler can see what they are.
(define-syntax stage-letrec
  (syntax-rules (: lambda case-lambda)
    ((_ () early late . body)
     (in-order early late (letrec* . body)))
    ((_ ((name (lambda . procedure)) . bindings) early . more)
     (stage-letrec bindings ((name (lambda . procedure)) . early) . more))
    ((_ ((name (case-lambda . procedure)) . bindings) early . more)
     (stage-letrec bindings ((name (case-lambda . procedure)) . early) . more))
    ((_ ((name value) . bindings) early late . body)
     (stage-letrec bindings ((staged value) . early) ((name staged) . late) . body))
    ((_ ((name : type value) . bindings) early . more)
     (stage-letrec bindings ((name : type value) . early) . more))
    ((_ (binding . bindings) . other)
     (syntax-error "letrec: expected a binding of the form (name value), but found" binding))))

(define-syntax do
  (syntax-rules (:)
    ((_ ((name start step) ...) (test . results) . commands)
     (do-loop ((name start step) ...) () (test . results) . commands))
    ((_ (variable ...) (test . results) . commands)
     (split-steps (variable ...) () () (test . results) . commands))
    ((_ : type (variable ...) (test . results) . commands)
     (split-steps (variable ...) () (: type) (test . results) . commands))
    ((_ . other)
     (syntax-error "do: expected (do ((name start step) ...) (test result ...) command ...)"))))

(define-syntax split-steps
  (syntax-rules (:)
    ((_ () done . rest)
     (in-order done () (do-loop . rest)))
    ((_ ((name start) . variables) done . rest)
     (split-steps variables ((name start name) . done) . rest))
    ((_ ((name start step) . variables) done . rest)
     (split-steps variables ((name start step) . done) . rest))
    ((_ ((name : type start) . variables) done . rest)
     (split-steps variables (((name : type) start name) . done) . rest))
    ((_ ((name : type start step) . variables) done . rest)
     (split-steps variables (((name : type) start step) . done) . rest))
    ((_ (variable . variables) . rest)
     (syntax-error "do: expected (name start) or (name start step), but found" variable))))

(define-syntax do-loop
  (syntax-rules ()
    ((_ variables annotation (test) . commands)
     (do-loop variables annotation (test (if #f #f)) . commands))
    ((_ ((formal start step) ...) (annotation ...) (test . results) command ...)
     ((letrec* ((loop (lambda (formal ...) annotation ...
                        (if test (begin . results) (begin command ... (loop step ...))))))
        loop)
      start ...))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () first . rest)
     ((lambda () first . rest)))
    ((_ ((formals value)) first . rest)
     (call-with-values (lambda () value) (lambda formals first . rest)))
    ((_ ((formals value) . bindings) first . rest)
     (call-with-values (lambda () value) (lambda formals (let*-values bindings first . rest))))
    ((_ . other)
     (syntax-error "let*-values: expected (let*-values ((formals value) ...) body ...)"))))

(define-syntax let-values
  (syntax-rules ()
    ((_ ((formals value)) first . rest)
     (call-with-values (lambda () value) (lambda formals first . rest)))
    ((_ ((formals value) ...) first . rest)
     (name-producers ((formals value) ...) () first . rest))
    ((_ . other)
     (syntax-error "let-values: expected (let-values ((formals value) ...) body ...)"))))

;; Closing over each expression first keeps it outside the scope of all the formals.
(define-syntax name-producers
  (syntax-rules ()
    ((_ () named . body)
     (in-order named () (let*-values . body)))
    ((_ ((formals value) . bindings) named . body)
     (let ((producer (lambda () value)))
       (name-producers bindings ((formals (producer)) . named) . body)))))
