;; What (junco syntax) adds to `syntax-case`.
(import (scheme base) (junco syntax) (support examples))

(define-syntax first-of
  (er-macro-transformer (lambda (form rename compare) (list (rename 'car) (cadr form)))))

(define-macro (twice expression)
  (let ((value (gensym)))
    `(let ((,value ,expression)) (+ ,value ,value))))

(define-syntax answer (make-compile-time-value 42))

(define-syntax value-of
  (lambda (form)
    (syntax-case form ()
      ((_ name) (lambda (lookup) (lookup (syntax name)))))))

(define-syntax column-of
  (lambda (form)
    (syntax-case form ()
      ((_ name) (cdr (assq 'column (syntax-source (syntax name))))))))

(examples
  ((let ((car cdr)) (first-of '(1 2))) => 1)
  ((let ((value 3)) (twice (+ value 1))) => 8)
  ((list (value-of answer) (value-of twice)) => (42 #f))
  ((column-of here) => 14))

(finish)
