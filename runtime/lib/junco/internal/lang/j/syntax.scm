;; The forms of j. Its abstract machines read the core that these expand to, and know the
;; procedures named `j:…` by those names.

(define-syntax j:if
  (syntax-rules ()
    ((_ test consequent alternative) (if test consequent alternative))
    ((_ . other) (syntax-error "if: expected (if test consequent alternative)"))))

(define-syntax j:lambda
  (syntax-rules ()
    ((_ (parameter ...) first . rest) (lambda (parameter ...) first . rest))
    ((_ name (parameter ...) first . rest)
     (letrec* ((name (lambda (parameter ...) first . rest))) name))
    ((_ . other) (syntax-error "λ: expected (λ (x ...) e ...) or (λ f (x ...) e ...)"))))

(define-syntax j:set!
  (syntax-rules ()
    ((_ name value) (let () (set! name value) name))
    ((_ . other) (syntax-error "set!: expected (set! x e)"))))

(define-syntax j:case
  (syntax-rules (inl inr)
    ((_ sum ((inl x) left ...) ((inr y) right ...))
     (j:select sum (lambda (x) left ...) (lambda (y) right ...)))
    ((_ sum ((inr y) right ...) ((inl x) left ...))
     (j:case sum ((inl x) left ...) ((inr y) right ...)))
    ((_ . other) (syntax-error "case: expected (case e [(inl x) e] [(inr y) e])"))))

(define-syntax obj
  (syntax-rules ()
    ((_ (label value) ...) (j:object '(label ...) value ...))
    ((_ . other) (syntax-error "obj: expected (obj [x e] ...)"))))

(define-syntax get
  (syntax-rules ()
    ((_ object label) (j:get 'label object))
    ((_ . other) (syntax-error "get: expected (get e x)"))))

(define-syntax set
  (syntax-rules ()
    ((_ object label value) (j:set 'label object value))
    ((_ . other) (syntax-error "set: expected (set e x e)"))))

(define-syntax abort
  (syntax-rules ()
    ((_ value) (j:abort (lambda () value)))
    ((_ . other) (syntax-error "abort: expected (abort e)"))))

(define-syntax try
  (syntax-rules (with catch)
    ((_ body with catch handler) (try body catch handler))
    ((_ body catch handler) (j:try handler (lambda () body)))
    ((_ . other) (syntax-error "try: expected (try e catch handler)"))))

(define-syntax define/contract
  (syntax-rules ()
    ((_ (name parameter ...) contract first . rest)
     (define name (protect contract (j:lambda name (parameter ...) first . rest) 'name 'caller)))
    ((_ . other)
     (syntax-error "define/contract: expected (define/contract (f x ...) contract e ...)"))))

(define-syntax define-desugar-rules
  (syntax-rules ()
    ((_ ((name . pattern) template) ((names . patterns) templates) ...)
     (define-syntax name
       (syntax-rules ()
         ((name . pattern) template)
         ((names . patterns) templates) ...)))
    ((_ . other)
     (syntax-error "define-desugar-rules: expected rules of the form [(name pattern ...) template]"))))

(define-syntax define-desugar-rule
  (syntax-rules ()
    ((_ pattern template) (define-desugar-rules (pattern template)))
    ((_ . other) (syntax-error "define-desugar-rule: expected a pattern and a template"))))
