;; Procedures, continuations, exceptions, parameters, promises, `eval` and the process.
(import (scheme base) (scheme case-lambda) (scheme eval) (scheme lazy) (scheme process-context)
        (scheme repl) (scheme time) (support examples)
        (only (scheme r5rs) exact->inexact inexact->exact null-environment
              scheme-report-environment))

(define-syntax events
  (syntax-rules ()
    ((_ note . body)
     (let* ((seen '()) (note (lambda (event) (set! seen (cons event seen)))))
       (let () . body)
       (reverse seen)))))

(define (within note name thunk)
  (dynamic-wind (lambda () (note `(in ,name))) thunk (lambda () (note `(out ,name)))))

(define (raised thunk) (guard (condition (#t condition)) (thunk)))

(examples
  ((procedure? car) => #t) ((procedure? 'car) => #f) ((call/cc procedure?) => #t)
  ((apply + '()) => 0) ((apply list 1 '(2)) => (1 2)) ((apply list 1 2 '(3)) => (1 2 3))
  ((apply list 1 2 3 4 '(5 6 7)) => (1 2 3 4 5 6 7)) ((apply apply + '((1 2))) => 3)
  ((apply + (make-list 1000 1)) => 1000) ((apply + 1) fails) ((apply + 1 '(2 . 3)) fails)
  ((let ((l (list 1))) (eq? l (apply list l))) => #f)
  ((map (lambda (n) (apply vector (make-list n 1))) '(0 1 2 3 4 5))
   => (#() #(1) #(1 1) #(1 1 1) #(1 1 1 1) #(1 1 1 1 1)))
  ((map (lambda (l) (apply - l)) '((1) (5 1) (5 1 1) (9 1 1 1 1 1))) => (-1 4 3 4))
  ((map (lambda (l) (apply < l)) '((1 2) (1 2 3) (2 1 3) (1 2 3 3))) => (#t #t #f #f))
  ((map (lambda (l) (apply (lambda (a . b) b) l)) '((1) (1 2 3) (1 2 3 4 5)))
   => (() (2 3) (2 3 4 5)))
  ((apply max '(1 2 3 . 4)) fails) ((apply max '()) fails "max") ((apply 1 '()) fails)
  ((apply (lambda (a) a) '(1 2)) fails "expected 1 argument")
  ((values) =>) ((values 1 2) => 1 2) ((apply values '(1 2 3)) => 1 2 3)
  ((call-with-values (lambda () (values 1 2)) cons) => (1 . 2)) ((call-with-values * -) => -1)
  ((call-with-values (lambda () (values 1 2)) (lambda (x) x)) fails "expected 1 value")
  ((+ 1 (call/cc (lambda (k) (* 2 (k 2))))) => 3) ((call/cc (lambda (k) (k 1 2))) => 1 2)
  ((call-with-current-continuation (lambda (k) (k))) =>) ((call/cc 1) fails)
  (((case-lambda ((a) 'one) ((a b) 'two) (all all)) 1 2 3) => (1 2 3))
  (((case-lambda ((a) 'one))) fails "argument"))

(examples
  ((dynamic-wind list (lambda () (values 1 2)) list) => 1 2) ((dynamic-wind list list 1) fails)
  ((events note (call/cc (lambda (k) (within note 'a (lambda () (within note 'b k))))))
   => ((in a) (in b) (out b) (out a)))
  ((events note
     (define again #f)
     (within note 'a (lambda () (within note 'b (lambda () (call/cc (lambda (k) (set! again k)))))))
     (when again (let ((k again)) (set! again #f) (within note 'c k))))
   => ((in a) (in b) (out b) (out a) (in c) (out c) (in a) (in b) (out b) (out a))))

(examples
  ((with-exception-handler (lambda (c) (* c 2)) (lambda () (+ 1 (raise-continuable 4)))) => 9)
  ((with-exception-handler list (lambda () (raise 1))) fails "handler returned")
  ((with-exception-handler 1 list) fails)
  ((raised (lambda () (with-exception-handler (lambda (c) (raise (list c))) (lambda () (raise 1)))))
   => (1))
  ((guard (c ((assq 'a c) => cdr) ((assq 'b c))) (raise '((a . 1)))) => 1)
  ((guard (c ((assq 'a c) => cdr) ((assq 'b c))) (raise '((b . 2)))) => (b . 2))
  ((guard (c (else 'outer)) (guard (c ((string? c) 'inner)) (raise 1))) => outer)
  ((guard (c (#f #f)) (values 1 2)) => 1 2)
  ((with-exception-handler - (lambda () (+ 1 (guard (c (#f #f)) (raise-continuable 5))))) => -4)
  ((events note
     (guard (c (else (note 'caught)))
       (guard (c ((begin (note 'asked) #f) #f)) (within note 'a (lambda () (raise 1))))))
   => ((in a) (out a) asked (in a) (out a) caught))
  ((error "bad thing:" 1) fails "bad thing:")
  ((error-object? (raised (lambda () (car 1)))) => #t) ((error-object? 'error) => #f)
  ((error-object-message (raised (lambda () (error "m" 1 2)))) => "m")
  ((error-object-message 1) fails)
  ((error-object-irritants (raised (lambda () (error "m" 1 2)))) => (1 2))
  ((error-object-irritants 1) fails)
  ((file-error? (raised (lambda () (error "m")))) => #f) ((read-error? 1) => #f))

(define depth (make-parameter 1))
(define doubled (make-parameter 1 (lambda (x) (* 2 x))))

(examples
  ((list (depth) (doubled)) => (1 2)) ((make-parameter 1 2) fails)
  ((parameterize ((depth 5) (doubled (depth))) (list (depth) (doubled))) => (5 2))
  ((begin (parameterize ((doubled 5)) #f) (doubled)) => 2)
  ((begin (parameterize ((depth 2) (depth 3)) #f) (depth)) => 1)
  ((guard (c (#t (depth))) (parameterize ((depth 2)) (raise 1))) => 1)
  ((with-exception-handler (lambda (c) (depth))
     (lambda () (parameterize ((depth 2)) (raise-continuable 1))))
   => 2)
  ((events note
     (define again #f)
     (parameterize ((depth 2)) (call/cc (lambda (k) (set! again k))) (note (depth)))
     (note (depth))
     (when again (let ((k again)) (set! again #f) (k #f))))
   => (2 1 2 1))
  ((parameterize () (values 1 2)) => 1 2) ((parameterize ((car 1)) 1) fails))

(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))

(examples
  ((force (delay (+ 1 2))) => 3) ((force 5) => 5) ((force (countdown 1000)) => done)
  ((events note (define p (delay (note 'ran))) (force p) (force p)) => (ran))
  ((letrec ((n 0) (p (delay (begin (set! n (+ n 1)) (if (< n 3) (+ 10 (force p)) n))))) (force p))
   => 3)
  ((promise? (force (delay (delay 1)))) => #t) ((promise? 1) => #f)
  ((force (make-promise (make-promise 1))) => 1) ((force (delay-force 1)) fails "delay-force"))

(examples
  ((eval '(* 6 7) (environment '(scheme base))) => 42)
  ((eval '(b:car '(1)) (environment '(prefix (scheme base) b:) '(only (scheme base) quote))) => 1)
  ((eval '(values 1 2) (environment '(scheme base))) => 1 2)
  ((eval 'sin (environment '(scheme base))) fails "unbound") ((eval 1 2) fails)
  ((environment '(no such library)) fails "no such library")
  ((begin (eval '(define fresh 3) (interaction-environment))
          (eval 'fresh (interaction-environment)))
   => 3)
  ((eval '(exact->inexact 1) (scheme-report-environment 5)) => 1.0)
  ((scheme-report-environment 4) fails)
  ((eval '(let ((x 1)) x) (null-environment 5)) => 1)
  ((eval 'car (null-environment 5)) fails "unbound")
  ((null-environment 4) fails)
  ((exact->inexact 1/2) => 0.5) ((inexact->exact 0.5) => 1/2))

(examples
  ((map string? (command-line)) => (#t)) ((and (memq 'r7rs (features)) #t) => #t)
  ((get-environment-variable "JUNCO_TEST_NEVER_SET") => #f) ((get-environment-variable 1) fails)
  ((let ((entry (car (get-environment-variables))))
     (equal? (cdr entry) (get-environment-variable (car entry))))
   => #t)
  ((> (current-second) 1e9) => #t) ((exact-integer? (jiffies-per-second)) => #t)
  ((let ((start (current-jiffy))) (and (exact-integer? start) (<= start (current-jiffy)))) => #t))

(finish)
