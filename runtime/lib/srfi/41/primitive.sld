;; The streams of SRFI 41, on which the rest of it is built.
(define-library (srfi 41 primitive)
  (export stream-null stream-cons stream? (rename srfi-41:stream-null? stream-null?)
          (rename srfi-41:stream-pair? stream-pair?) (rename srfi-41:stream-car stream-car)
          (rename srfi-41:stream-cdr stream-cdr) stream-lambda)
  (import (junco primitives) (scheme base) (scheme lazy))
  (begin
    ;; The promise is of (), or of a pair of the first element's promise and another stream.
    (define-record-type stream (make-stream %promise) stream? (%promise stream-promise))

    (define stream-null (make-stream (make-promise '())))

    (define (promise-of who x)
      (if (stream? x) (stream-promise x) (%fail who "a stream" x)))

    (define (stream-of-pair first rest) (make-stream (make-promise (cons first rest))))
    (define (lazy-stream who thunk) (make-stream (delay-force (promise-of who (thunk)))))
    (define (lazy-element thunk) (delay (thunk)))

    (define-syntax stream-cons
      (syntax-rules ()
        ((_ first rest)
         (stream-of-pair (lazy-element (lambda () first))
                         (lazy-stream 'stream-cons (lambda () rest))))
        ((_ . other) (syntax-error "stream-cons: expected (stream-cons first rest)"))))

    (define-syntax stream-lambda
      (syntax-rules ()
        ((_ parameters first . rest)
         (lambda parameters (lazy-stream 'stream-lambda (lambda () first . rest))))))

    (define (srfi-41:stream-null? x) (and (stream? x) (null? (force (stream-promise x)))))
    (define (srfi-41:stream-pair? x) (and (stream? x) (pair? (force (stream-promise x)))))

    (define (first-pair who x)
      (let ((content (force (promise-of who x))))
        (if (pair? content) content (%fail who "a stream that is not empty" x))))

    (define (srfi-41:stream-car x) (force (car (first-pair 'stream-car x))))
    (define (srfi-41:stream-cdr x) (cdr (first-pair 'stream-cdr x)))))
