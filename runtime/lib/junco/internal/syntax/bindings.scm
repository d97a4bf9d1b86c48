;; Binding forms. A binding may carry a type, as in `[x : Integer 0]`, which goes on to `lambda`.

(define-syntax let
  (syntax-rules (:)
    ((_ ((name value) ...) first . rest)
     ((lambda (name ...) first . rest) value ...))
    ((_ (binding ...) first . rest)
     (split-bindings (binding ...) () () (plain-let first . rest)))
    ((_ (binding ...))
     (syntax-error "let: expected a body after the bindings"))
    ((_ label ((name value) ...) first . rest)
     ((letrec* ((label (lambda (name ...) first . rest))) label) value ...))
    ((_ label (binding ...) first . rest)
     (split-bindings (binding ...) () () (named-let label first . rest)))
    ((_ label : type (binding ...) first . rest)
     (split-bindings (binding ...) () () (named-let label : type first . rest)))
    ((_ label (binding ...))
     (syntax-error "let: expected a body after the bindings"))
    ((_ . other)
     (syntax-error "let: expected (let ((name value) ...) body ...)"))))

(define-syntax split-bindings
  (syntax-rules (:)
    ((_ () formals arguments (next . more))
     (next formals arguments . more))
    ((_ ((name value) . bindings) (formal ...) (argument ...) next)
     (split-bindings bindings (formal ... name) (argument ... value) next))
    ((_ ((name : type value) . bindings) (formal ...) (argument ...) next)
     (split-bindings bindings (formal ... (name : type)) (argument ... value) next))
    ((_ (binding . bindings) . other)
     (syntax-error "let: expected a binding of the form (name value), but found" binding))))

(define-syntax plain-let
  (syntax-rules ()
    ((_ formals arguments . body)
     ((lambda formals . body) . arguments))))

(define-syntax named-let
  (syntax-rules ()
    ((_ formals arguments label . body)
     ((letrec* ((label (lambda formals . body))) label) . arguments))))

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
    ((_ . other)
     (syntax-error "let*: expected (let* ((name value) ...) body ...)"))))

(define-syntax letrec
  (syntax-rules (lambda)
    ((_ ((name (lambda . procedure)) ...) first . rest)
     (letrec* ((name (lambda . procedure)) ...) first . rest))
    ((_ (binding ...) first . rest)
     (stage-letrec (binding ...) () () first . rest))
    ((_ . other)
     (syntax-error "letrec: expected (letrec ((name value) ...) body ...)"))))

;; Every value is computed before any is stored, which a re-entered continuation can observe.
;; Procedures need no such care, and stay where the compiler can see what they are.
(define-syntax stage-letrec
  (syntax-rules (: lambda case-lambda)
    ((_ () (early ...) (late ...) . body)
     (letrec* (early ... late ...) . body))
    ((_ ((name (lambda . procedure)) . bindings) (early ...) late . body)
     (stage-letrec bindings (early ... (name (lambda . procedure))) late . body))
    ((_ ((name (case-lambda . procedure)) . bindings) (early ...) late . body)
     (stage-letrec bindings (early ... (name (case-lambda . procedure))) late . body))
    ((_ ((name value) . bindings) (early ...) (late ...) . body)
     (stage-letrec bindings (early ... (staged value)) (late ... (name staged)) . body))
    ((_ ((name : type value) . bindings) (early ...) late . body)
     (stage-letrec bindings (early ... (name : type value)) late . body))
    ((_ (binding . bindings) . other)
     (syntax-error "letrec: expected a binding of the form (name value), but found" binding))))

(define-syntax do
  (syntax-rules (:)
    ((_ ((name start step) ...) (test . results) . commands)
     (do-loop (name ...) (start ...) (step ...) () (test . results) . commands))
    ((_ (variable ...) (test . results) . commands)
     (split-steps (variable ...) () () () () (test . results) . commands))
    ((_ : type (variable ...) (test . results) . commands)
     (split-steps (variable ...) () () () (: type) (test . results) . commands))
    ((_ . other)
     (syntax-error "do: expected (do ((name start step) ...) (test result ...) command ...)"))))

(define-syntax split-steps
  (syntax-rules (:)
    ((_ () . rest)
     (do-loop . rest))
    ((_ ((name start) . variables) (f ...) (a ...) (s ...) . rest)
     (split-steps variables (f ... name) (a ... start) (s ... name) . rest))
    ((_ ((name start step) . variables) (f ...) (a ...) (s ...) . rest)
     (split-steps variables (f ... name) (a ... start) (s ... step) . rest))
    ((_ ((name : type start) . variables) (f ...) (a ...) (s ...) . rest)
     (split-steps variables (f ... (name : type)) (a ... start) (s ... name) . rest))
    ((_ ((name : type start step) . variables) (f ...) (a ...) (s ...) . rest)
     (split-steps variables (f ... (name : type)) (a ... start) (s ... step) . rest))
    ((_ (variable . variables) . rest)
     (syntax-error "do: expected (name start) or (name start step), but found" variable))))

(define-syntax do-loop
  (syntax-rules ()
    ((_ formals starts steps annotation (test) . commands)
     (do-loop formals starts steps annotation (test (if #f #f)) . commands))
    ((_ formals starts steps (annotation ...) (test . results) command ...)
     ((letrec* ((loop (lambda formals annotation ...
                        (if test (begin . results) (begin command ... (loop . steps))))))
        loop)
      . starts))))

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
    ((_ () bindings . body)
     (let*-values bindings . body))
    ((_ ((formals value) . bindings) (named ...) . body)
     (let ((producer (lambda () value)))
       (name-producers bindings (named ... (formals (producer))) . body)))))
