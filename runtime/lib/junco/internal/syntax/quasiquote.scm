;; Parts of a template with nothing to evaluate stay literal. To know that of a part before it
;; builds the whole, the expansion runs as a machine with a stack of pending steps: `descend` takes
;; a template apart, and `ascend` hands the finished code to the step on top. `depth` has one
;; element for each inner quasiquote.

(define-syntax quasiquote
  (syntax-rules ()
    ((_ template) (descend template () ()))
    ((_ . other) (syntax-error "quasiquote: expected one template"))))

(define-syntax descend
  (syntax-rules (quasiquote unquote unquote-splicing)
    ((_ (unquote x) () stack)
     (ascend x stack))
    ((_ (unquote x) (level . depth) stack)
     (descend (x) depth (("after" 'unquote) . stack)))
    ((_ (unquote-splicing x) () stack)
     (syntax-error "unquote-splicing: expected to stand in a list or a vector"))
    ((_ (unquote-splicing x) (level . depth) stack)
     (descend (x) depth (("after" 'unquote-splicing) . stack)))
    ((_ (quasiquote x) depth stack)
     (descend (x) (#t . depth) (("after" 'quasiquote) . stack)))
    ((_ ((unquote-splicing x)) () stack)
     (ascend x stack))
    ((_ ((unquote-splicing x) . tail) () stack)
     (descend tail () (("splice" x) . stack)))
    ((_ ((unquote x y . more) . tail) () stack)
     (descend ((unquote x) (unquote y . more) . tail) () stack))
    ((_ ((unquote-splicing x y . more) . tail) () stack)
     (descend ((unquote-splicing x) (unquote-splicing y . more) . tail) () stack))
    ((_ (head . tail) depth stack)
     (descend head depth (("before" tail depth) . stack)))
    ((_ #(element ...) depth stack)
     (descend (element ...) depth ("vector" . stack)))
    ((_ datum depth stack)
     (ascend 'datum stack))))

(define-syntax ascend
  (syntax-rules (quote)
    ((_ code ())
     code)
    ((_ head (("before" tail depth) . stack))
     (descend tail depth (("after" head) . stack)))
    ((_ 'tail (("after" 'head) . stack))
     (ascend '(head . tail) stack))
    ((_ tail (("after" head) . stack))
     (ascend (cons head tail) stack))
    ((_ tail (("splice" items) . stack))
     (ascend (%splice items tail) stack))
    ((_ '(element ...) ("vector" . stack))
     (ascend '#(element ...) stack))
    ((_ elements ("vector" . stack))
     (ascend (list->vector elements) stack))))
