;; The derived forms, and the SRFIs that are only syntax.
(import (scheme base) (scheme eval) (srfi 2) (srfi 8) (srfi 26) (support examples))

(define (expand form) (eval form (environment '(scheme base))))

(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))

(examples
  ((let ((x 1) (y 2)) (let ((x y) (y x)) (list x y))) => (2 1))
  ((let loop ((i 3) (l '())) (if (= i 0) l (loop (- i 1) (cons i l)))) => (1 2 3))
  ((let ((f -)) (let f ((n (f 1))) n)) => -1)
  ((let* ((x 1) (x (+ x 1))) x) => 2) ((let* () (define x 1) x) => 1)
  ((letrec ((ping (lambda (n) (if (= n 0) 'ping (pong (- n 1)))))
            (pong (lambda (n) (if (= n 0) 'pong (ping (- n 1)))))
            (start 3))
     (ping start))
   => pong)
  ((letrec* ((a 1) (b (+ a 1))) b) => 2)
  ((let ((a 1)) (let-values (((a . b) (values 2 3)) (c (values a))) (list a b c))) => (2 (3) (1)))
  ((let*-values (((a b) (values 1 2)) ((a) (+ a b))) a) => 3)
  ((let () (define-values (a b . c) (values 1 2 3)) (list a b c)) => (1 2 (3)))
  ((do ((i 0 (+ i 1)) (l '() (cons i l)) (k 'k)) ((= i 2) (cons k l))) => (k 1 0))
  ((map (lambda (f) (f)) (do ((i 0 (+ i 1)) (l '() (cons (lambda () i) l))) ((= i 2) l))) => (1 0))
  ((let ((x 1)) (set! x (+ x 1)) (begin x)) => 2)
  ((expand '(let ((x)) x)) fails "let") ((expand '(do (1) (#t))) fails "do"))

(examples
  ((and) => #t) ((and 1 2) => 2) ((and #f (car 1)) => #f)
  ((or) => #f) ((or #f 2 (car 1)) => 2) ((let ((value 1)) (or #f value)) => 1)
  ((when 1 2 3) => 3) ((unless #f 2 3) => 3)
  ((cond (#f 1) ((+ 1 1) => -) (else 3)) => -2) ((cond (#f) (2)) => 2) ((cond (#f 1) (else 2)) => 2)
  ((let ((=> #f)) (cond (#t => 'ok))) => ok)
  ((case 6 ((2 3) 'prime) ((4 6) 'composite)) => composite) ((case 1e100 ((1e100) => -)) => -1e100)
  ((case 'z (() 1) (else => list)) => (z))
  ((cond-expand ((and r7rs (not no-such-feature)) 1) (else 2)) => 1)
  ((cond-expand ((library (no such)) 1) ((library (scheme base)) 2)) => 2)
  ((expand '(cond (else 1) (#t 2))) fails "else") ((expand '(case 1 (1 2))) fails "case"))

(examples
  (`(1 ,(+ 1 1) ,@(list 3 4) . ,(+ 2 3)) => (1 2 3 4 . 5)) (`#(1 ,@'(2) ,3) => #(1 2 3))
  (`(a `(b ,(c ,(+ 1 2)))) => (a `(b ,(c 3)))) (`(,@'() . a) => a)
  ((quasiquote ((unquote (quote a)) (unquote-splicing '(b)))) => (a b))
  (`((unquote 1 2) (unquote-splicing '(3) '(4))) => (1 2 3 4))
  (`(,@1 2) fails "unquote-splicing"))

(examples
  ((let-syntax ((swap (syntax-rules () ((_ (a b) ...) '((b a) ...))))) (swap (1 2) (3 4)))
   => ((2 1) (4 3)))
  ((letrec-syntax ((count (syntax-rules () ((_) 0) ((_ a . b) (+ 1 (count . b)))))) (count a b))
   => 2)
  ((let () (define-syntax one (syntax-rules () ((_) 1))) (one)) => 1)
  ((expand '(syntax-error "as asked")) fails "as asked")
  ((let ((p (make-point 1 2))) (set-point-x! p 3) (list (point-x p) (point-y p))) => (3 2))
  ((map point? (list (make-point 1 2) (vector 1 2))) => (#t #f))
  ((point-x 1) fails) ((set-point-x! 1 2) fails))

(examples
  ((and-let* ()) => #t) ((and-let* ((x 1) ((> x 0)) x) (+ x 1)) => 2) ((and-let* ((x #f)) 1) => #f)
  ((receive (a . b) (values 1 2 3) (list a b)) => (1 (2 3)))
  (((cut list 1 <> 3 <...>) 2 4 5) => (1 2 3 4 5)) (((cut <> 1) -) => -1)
  ((let* ((n 0) (f (cute + (begin (set! n (+ n 1)) n) <>))) (f 1) (f 1)) => 2))

(finish)
