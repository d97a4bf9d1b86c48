(import (rnrs) (support examples))

(define-syntax two (identifier-syntax 2))

(define-syntax echo
  (make-variable-transformer
    (lambda (form) (syntax-case form (set!) ((set! _ value) (syntax 'value))))))

(define (violation thunk)
  (guard (raised ((syntax-violation? raised)
                  (list (condition-who raised) (condition-message raised)
                        (syntax-violation-form raised) (syntax-violation-subform raised))))
    (thunk)))

(examples
  ((list two (set! echo a)) => (2 a))
  ((let () (let-syntax ((def (syntax-rules () ((_ x) (define x 1))))) (def y)) y) => 1)
  ((with-syntax (((a ...) '(1 2)))
     (syntax->datum (quasisyntax (a ... (unsyntax (+ 1 2)) (unsyntax-splicing '(4))))))
   => (1 2 3 4))
  ((map identifier? (generate-temporaries '(1))) => (#t))
  ((bound-identifier=? (syntax a) (datum->syntax (syntax b) 'a)) => #t)
  ((free-identifier=? (syntax car) (syntax cdr)) => #f)
  ((violation (lambda () (syntax-violation "if" "bad" '(if 1) 1))) => ("if" "bad" (if 1) 1)))

(finish)
