;; A pattern matcher as a hygienic macro in a library, and symbolic differentiation written with it.
(define-library (examples match)
  (export match)
  (import (scheme base))
  (begin
    ;; In a pattern, `,name` binds a part, and anything else stands for itself.
    (define-syntax match
      (syntax-rules ()
        ((_ subject) (error "no pattern matches" subject))
        ((_ subject (pattern . body) . clauses)
         (let* ((value subject) (otherwise (lambda () (match value . clauses))))
           (try value pattern (let () . body) (otherwise))))))

    (define-syntax try
      (syntax-rules (unquote)
        ((_ value (unquote name) yes no) (let ((name value)) yes))
        ((_ value (first . rest) yes no)
         (if (pair? value)
             (let ((head (car value)) (tail (cdr value)))
               (try head first (try tail rest yes no) no))
             no))
        ((_ value datum yes no) (if (equal? value 'datum) yes no))))))

(import (scheme base) (scheme write) (examples match))

(define (derivative expression)
  (match expression
    (x 1)
    ((+ ,a ,b) `(+ ,(derivative a) ,(derivative b)))
    ((* ,a ,b) `(+ (* ,(derivative a) ,b) (* ,a ,(derivative b))))
    ((sin ,a) `(* (cos ,a) ,(derivative a)))
    (,constant 0)))

(define (simplify expression)
  (match (if (pair? expression) (map simplify expression) expression)
    ((+ 0 ,a) a)
    ((+ ,a 0) a)
    ((* 0 ,a) 0)
    ((* ,a 0) 0)
    ((* 1 ,a) a)
    ((* ,a 1) a)
    (,other other)))

(write (simplify (derivative '(+ (* 3 x) (sin (* x x))))))
(newline)
