;;; The continuation of a j program is the stack as far as the nearest `try`, and then `tries`: for
;;; each `try`, its handler and the continuation that takes a thunk in its place. So a body can be
;;; resumed any number of times, and returns to whoever resumed it.

(define tries '())

(define (enter-try handler body)
  ((call/cc
     (lambda (exit-try)
       (set! tries (cons (cons handler exit-try) tries))
       (body)))))

(define (leave-try instead)
  (let ((exit-try (cdar tries)))
    (set! tries (cdr tries))
    (exit-try instead)))

(define (j:try handler body)
  (enter-try handler
             (lambda ()
               (let ((value (with-exception-handler throw-for-good body)))
                 (leave-try (lambda () value))))))

(define (j:throw value)
  (cond ((null? tries) (uncaught value))
        ((%accepts? (caar tries) 2)
         (call/cc
           (lambda (thrower)
             (let* ((handler (caar tries))
                    (resume (lambda (result) (enter-try handler (lambda () (thrower result))))))
               (leave-try (lambda () (handler value resume)))))))
        (else
         (let ((handler (caar tries)))
           (leave-try (lambda () ((j:callable handler 1) value)))))))

;; For the errors that Scheme raises, such as a broken contract. To resume one ends the program.
(define (throw-for-good raised)
  (j:throw raised)
  (set! tries '())
  (uncaught raised))

(define (uncaught value)
  (if (error-object? value)
      (report value)
      (j:abort (lambda () value))))

(define (j:fail who expected value)
  (let ((message (string-append (symbol->string who) ": expected " expected ", but got")))
    (j:throw (make-error-object 'j message (list value) #f))))

;; `f`, unless calling it would fail in a way that no handler could resume.
(define (j:callable f count)
  (if (%accepts? f count) f (failing-call f count)))

(define (failing-call f count)
  (lambda arguments
    (j:fail 'call (string-append "a function of arity " (number->string count)) f)))

;; The continuation of the first `abort`, to which later ones go back.
(define aborted #f)

;; Begins a program, or an entry at the REPL.
(define (j:start)
  (set! tries '())
  (set! aborted #f)
  (set-outermost-handler! report))

(define (j:abort thunk)
  (set! tries '())
  (when aborted (aborted thunk))
  (j:finish ((call/cc (lambda (rest) (set! aborted rest) thunk))))
  (exit 0))

(define (j:callcc receiver)
  (call/cc
    (lambda (rest)
      (let ((saved tries))
        ((j:callable receiver 1) (lambda (value) (set! tries saved) (rest value)))))))
