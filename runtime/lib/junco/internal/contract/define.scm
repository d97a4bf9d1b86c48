;; A procedure's calls of itself do not cross its contract. Where the contract is written as an
;; arrow with a part for each parameter, the checks are written out around the body, so that the
;; compiler sees each predicate where it is called.
(define-syntax define/contract
  (syntax-rules (->)
    ((_ (name parameter ...) (-> part ...) first . rest)
     (pair-with-parts (parameter ...) (part ...) ()
                      name (-> part ...) (lambda (parameter ...) first . rest)))
    ((_ (name . formals) contract first . rest)
     (define/contract name contract (letrec* ((name (lambda formals first . rest))) name)))
    ((_ name contract value)
     (define name (protect contract value 'name 'caller)))
    ((_ . other)
     (syntax-error "define/contract: expected (define/contract (name parameter ...) contract body ...)"))))

(define-syntax pair-with-parts
  (syntax-rules ()
    ((_ (parameter . parameters) (part next . parts) (paired ...) . rest)
     (pair-with-parts parameters (next . parts) (paired ... (argument c part)) . rest))
    ((_ () (result-part) ((argument c part) ...) name contract procedure)
     (begin
       (define c part) ...
       (define result-c result-part)
       (define whole (-> c ... result-c))
       (define result-checks (checks-for result-c 'name 'caller whole))
       (define name
         (lambda (argument ...)
           (let* ((argument (attach-inline c argument 'caller 'name whole)) ...)
             (let ((body (letrec* ((name procedure)) name)))
               (if (eq? result-c any/c)
                   (body argument ...)
                   (checking-result result-checks (value (body argument ...))
                                    (attach-inline result-c value 'name 'caller whole)))))))))
    ((_ parameters parts paired name contract procedure)
     (define/contract name contract (letrec* ((name procedure)) name)))))

(define-syntax attach-inline
  (syntax-rules ()
    ((_ c value positive negative whole)
     (cond ((not (procedure? c)) (attach c value positive negative whole))
           ((c value) value)
           (else (violate c value positive negative whole))))))
