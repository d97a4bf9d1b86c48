;; Which parts of a pattern are variables.

;; Gives the first macro the least count that the ellipsis stands for.
(define-syntax if-ellipsis
  (syntax-rules ::: (... ___ ..1 ..2 ..3 ..4 ..5 ..6 ..7 ..8 ..9 **1 *** =.. *.. ..= ..*)
    ((_ ... (yes . operands) no) (yes 0 . operands))
    ((_ ___ (yes . operands) no) (yes 0 . operands))
    ((_ ..1 (yes . operands) no) (yes 1 . operands))
    ((_ ..2 (yes . operands) no) (yes 2 . operands))
    ((_ ..3 (yes . operands) no) (yes 3 . operands))
    ((_ ..4 (yes . operands) no) (yes 4 . operands))
    ((_ ..5 (yes . operands) no) (yes 5 . operands))
    ((_ ..6 (yes . operands) no) (yes 6 . operands))
    ((_ ..7 (yes . operands) no) (yes 7 . operands))
    ((_ ..8 (yes . operands) no) (yes 8 . operands))
    ((_ ..9 (yes . operands) no) (yes 9 . operands))
    ((_ **1 (yes . operands) no) (yes 1 . operands))
    ((_ *** yes no) (syntax-error "match: junco lacks the pattern" ***))
    ((_ =.. yes no) (syntax-error "match: junco lacks the pattern" =..))
    ((_ *.. yes no) (syntax-error "match: junco lacks the pattern" *..))
    ((_ ..= yes no) (syntax-error "match: junco lacks the pattern" ..=))
    ((_ ..* yes no) (syntax-error "match: junco lacks the pattern" ..*))
    ((_ other yes no) no)))

;; As a pattern of `syntax-rules`, only a name that is not among the literals matches `probe`.
(define-syntax if-new-variable
  (syntax-rules ()
    ((_ (first . rest) bound yes no) no)
    ((_ #(element ...) bound yes no) no)
    ((_ atom bound yes no)
     (let-syntax ((choose (syntax-rules bound
                            ((choose atom if-so if-not) if-so)
                            ((choose other if-so if-not) if-not))))
       (choose probe yes no)))))

;; Calls `next` with `((name temporary) ...)`, for the variables of the patterns that are not bound.
(define-syntax new-variables
  (syntax-rules ::: (_ quote quasiquote and or not ? = $ struct get! set!)
    ((new-variables bound () found next) (resume found next))
    ((new-variables bound (_ . more) found next) (new-variables bound more found next))
    ((new-variables bound ((quote datum) . more) found next) (new-variables bound more found next))
    ((new-variables bound ((not p :::) . more) found next) (new-variables bound more found next))
    ((new-variables bound ((quasiquote t) . more) found next)
     (template-variables bound t more found next))
    ((new-variables bound ((and p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound ((or p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound ((? holds? p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound ((= view p) . more) found next)
     (new-variables bound (p . more) found next))
    ((new-variables bound (($ type p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound ((struct type p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound ((get! p) . more) found next) (new-variables bound (p . more) found next))
    ((new-variables bound ((set! p) . more) found next) (new-variables bound (p . more) found next))
    ((new-variables bound ((p . tail) . more) found next)
     (new-variables bound (p tail . more) found next))
    ((new-variables bound (#(p :::) . more) found next)
     (new-variables bound (p ::: . more) found next))
    ((new-variables bound (atom . more) found next)
     (if-ellipsis atom
                  (skip-ellipsis bound more found next)
                  (if-new-variable atom bound
                                   (new-variables (atom . bound) more ((atom temporary) . found)
                                                  next)
                                   (new-variables bound more found next))))))

(define-syntax skip-ellipsis
  (syntax-rules () ((_ least . operands) (new-variables . operands))))

(define-syntax template-variables
  (syntax-rules (unquote unquote-splicing)
    ((_ bound (unquote p) more found next) (new-variables bound (p . more) found next))
    ((_ bound (unquote-splicing p) more found next) (new-variables bound (p . more) found next))
    ((_ bound (t . tail) more found next)
     (template-variables bound t ((quasiquote tail) . more) found next))
    ((_ bound #(t ...) more found next) (template-variables bound (t ...) more found next))
    ((_ bound atom more found next) (new-variables bound more found next))))
