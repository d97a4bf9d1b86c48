;; The names that textbooks and scripts take from other Schemes, for (junco prelude).
(define-library (junco internal everyday)
  (export true false nil runtime random 1+ -1+ 1- add1 sub1 inc dec atom?
          cons-stream stream-car stream-cdr stream-null? stream-pair? the-empty-stream
          (rename prelude:sort sort) (rename prelude:sort! sort!)
          (rename prelude:list-sort list-sort) (rename prelude:remove remove)
          printf pretty-print string-split with-output-to-string call-with-output-string
          fluid-let let/cc)
  (import (junco primitives) (scheme base) (scheme lazy) (scheme time) (only (srfi 1) remove)
          (srfi 27) (srfi 132) (junco internal format) (junco internal pretty)
          (junco internal procedures))
  (begin
    (define true #t)
    (define false #f)
    (define nil '())

    (define (runtime) (/ (inexact (current-jiffy)) (jiffies-per-second)))

    (define (random limit)
      (cond ((and (exact-integer? limit) (> limit 0)) (random-integer limit))
            ((and (flonum? limit) (< 0.0 limit +inf.0))
             ;; The product may round up to the limit itself.
             (let ((x (* limit (random-real)))) (if (< x limit) x 0.0)))
            (else (%fail 'random "a positive exact integer or float" limit))))

    (define-procedure ((who 1+ add1 inc) (n a-number)) (+ n 1))
    (define-procedure ((who -1+ 1- sub1 dec) (n a-number)) (- n 1))

    (define (atom? x) (not (pair? x)))

    (define-syntax cons-stream
      (syntax-rules ()
        ((_ first rest) (cons first (delay rest)))
        ((_ . other) (syntax-error "cons-stream: expected (cons-stream first rest)"))))

    (define the-empty-stream '())
    (define (stream-null? x) (null? x))
    (define (stream-pair? x) (and (pair? x) (promise? (cdr x))))

    ;; Textbooks also build streams from `cons` and a `delay` of their own.
    (define-check a-stream-pair pair? "a stream that is not empty")
    (define-procedure (stream-car (stream a-stream-pair)) (car stream))
    (define-procedure (stream-cdr (stream a-stream-pair)) (force (cdr stream)))

    (define-syntax define-sort
      (syntax-rules ()
        ((_ name who (less? items) of-list of-vector)
         (define (name a b)
           (define (sort less? items)
             (cond ((vector? items) of-vector)
                   ((list? items) of-list)
                   (else (%fail 'who "a list or a vector" items))))
           (cond ((procedure? b) (sort b a))
                 ((procedure? a) (sort a b))
                 (else (%fail 'who "a procedure" b)))))))

    (define-sort prelude:sort sort (less? items) (list-sort less? items) (vector-sort less? items))
    (define-sort prelude:list-sort list-sort (less? items)
      (list-sort less? items) (vector-sort less? items))
    (define-sort prelude:sort! sort! (less? items)
      (list-sort! less? items) (begin (vector-sort! less? items) items))

    (define (prelude:remove unwanted items)
      (if (procedure? unwanted)
          (remove unwanted items)
          (remove (lambda (x) (equal? x unwanted)) items)))

    (define (printf template . objects)
      (write-formatted 'printf (current-output-port) template objects))

    (define-procedure (pretty-print datum (port a-text-output (current-output-port)))
      (write-pretty datum port))

    (define-procedure (string-split (s a-string) (separator a-char))
      (let loop ((i (string-length s)) (end (string-length s)) (fields '()))
        (cond ((= i 0) (cons (substring s 0 end) fields))
              ((char=? (string-ref s (- i 1)) separator)
               (loop (- i 1) (- i 1) (cons (substring s i end) fields)))
              (else (loop (- i 1) end fields)))))

    (define-procedure (call-with-output-string (write-to a-procedure))
      (let ((port (open-output-string)))
        (write-to port)
        (get-output-string port)))

    (define-procedure (with-output-to-string (thunk a-procedure))
      (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

    (define-syntax fluid-let
      (syntax-rules ()
        ((_ ((name value) ...) first . rest) (swap-around ((name value) ...) () first . rest))
        ((_ . other) (syntax-error "fluid-let: expected (fluid-let ((name value) ...) body ...)"))))

    (define-syntax swap-around
      (syntax-rules ()
        ((_ () ((name value other) ...) . body)
         (let ((other value) ...)
           (define (swap!) (let ((held name)) (set! name other) (set! other held)) ... #t)
           (dynamic-wind swap! (lambda () . body) swap!)))
        ((_ ((name value) . more) (named ...) . body)
         (swap-around more (named ... (name value other)) . body))))

    (define-syntax let/cc
      (syntax-rules ()
        ((_ name first . rest) (call-with-current-continuation (lambda (name) first . rest)))
        ((_ . other) (syntax-error "let/cc: expected (let/cc name body ...)"))))))
