(import (scheme base) (scheme write) (junco prelude) (support examples))

(define (from n) (cons-stream n (from (1+ n))))
(define (by-car a b) (< (car a) (car b)))
(define level 1)
(define (pretty x) (call-with-output-string (lambda (port) (pretty-print x port))))

(examples
  ((list true false nil (-1+ 1) (add1 1) (sub1 1) (inc 1.5) (dec 1/2)) => (#t #f () 0 2 0 2.5 -1/2))
  ((inc 'a) fails) ((map atom? '(a () (a))) => (#t #t #f)) ((<= (runtime) (runtime)) => #t)
  ((random 1) => 0) ((let ((x (random 0.5))) (and (inexact? x) (<= 0 x 0.5))) => #t)
 ((random 0) fails)
  ((stream-car (stream-cdr (from 1))) => 2) ((stream-car (cons-stream 1 (error "never"))) => 1)
  ((map stream-pair? (list (from 1) '(1))) => (#t #f)) ((stream-null? the-empty-stream) => #t)
  ((stream-cdr '()) fails))

(examples
  ((sort '((1 a) (0 b) (1 c)) by-car) => ((0 b) (1 a) (1 c))) ((sort < #(2 1)) => #(1 2))
  ((after (v (vector 2 1)) (sort! v <)) => #(1 2)) ((sort! < (list 2 1)) => (1 2))
  ((list-sort '(1 2) >) => (2 1)) ((sort 1 <) fails) ((sort '() '()) fails)
  ((remove odd? '(1 2)) => (2)) ((remove "a" '("a" b)) => (b))
  ((with-output-to-string (lambda () (printf "~a~%" 1) (display 2))) => "1\n2")
  ((string-split ",a,,b," #\,) => ("" "a" "" "b" "")) ((string-split "" #\,) => (""))
  ((list (fluid-let ((level 2)) level) (let/cc leave (fluid-let ((level 3)) (leave level))) level)
   => (2 3 1))
  ((load-relative "no-such-file.scm") fails "no such file"))

(examples
  ((pretty '(a "b")) => "(a \"b\")\n") ((pretty (circular-list 1)) => "#0=(1 . #0#)\n")
  ((string-split (pretty '(define (count-down-from-the-top number)
                            (if (zero? number)
                                (finish-counting-now number)
                                (count-down-from-the-top 1))))
                 #\newline)
   => ("(define (count-down-from-the-top number)"
       "  (if (zero? number) (finish-counting-now number) (count-down-from-the-top 1)))" ""))
  ((map string-length (string-split (pretty (make-list 30 1000)) #\newline)) => (75 76 0)))

(define-syntax-rule (unless-zero n result) (if (zero? n) 'zero result))

(define-syntax with-it
  (lambda (form)
    (syntax-case form ()
      ((keyword value body) (with-implicit (keyword it) #'(let ((it value)) body))))))

(examples
  ((with-output-to-string (lambda () (print "a" 1) (pp 'b) (flush-output) (force-output)))
   => "a1\nb\n")
  ((call-with-output-string (lambda (port) (fprintf port "~s" "a"))) => "\"a\"")
  ((guard (e (#t (list (condition-who e) (condition-message e)))) (errorf 'here "~a left" 2))
   => (here "2 left"))
  ((errorf "~a left" 2) fails "2 left")
  (((compose - + floor/) 7 2) => -4) (((compose) 1) => 1) ((identity 1) => 1) ((1- 1) => 0)
  ((symbol-append 'a '- 'b) => a-b) ((call-with-input-string "ab" read-char) => #\a)
  ((with-input-from-string "a\nb" read-line) => "a") ((command-line-arguments) => ())
  ((<= (real-time) (real-time)) => #t) ((getenv "no such variable") => #f)
  ((list (list-head '(1 2) 1) (list* 1 '(2)) (andmap - '(1 2)) (ormap - '(1 2))) => ((1) (1 2) -2 -1))
  ((list (logand 6 3) (logior 6 3) (logxor 6 3) (lognot 0) (ash 1 3)) => (2 7 5 -1 8))
  ((map (lambda (test) (test 1 2)) (list fx= fx< fx> fx<= fx>=)) => (#f #t #f #t #f))
  ((map (lambda (test) (test 1. 1.)) (list fl= fl< fl> fl<= fl>=)) => (#t #f #f #t #t))
  ((call/ec (lambda (leave) (+ 1 (leave 1)))) => 1)
  ((unless-zero 0 (car '())) => zero) ((with-it 2 (* it it)) => 4))

(finish)
