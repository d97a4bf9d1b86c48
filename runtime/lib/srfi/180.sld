;; JSON.
(define-library (srfi 180)
  (export json-error? json-error-reason json-null? json-nesting-depth-limit
          json-number-of-character-limit json-generator json-fold json-read json-lines-read
          json-sequence-read json-accumulator json-write)
  (import (junco primitives) (scheme base) (only (srfi 1) every)
          (only (junco internal control) make-error-object error-object-kind error-object-detail)
          (junco internal procedures))
  (begin
    (define (json-error who reason . irritants)
      (raise (make-error-object 'json
                                (string-append (symbol->string who) ": " reason
                                               (if (null? irritants) "" ":"))
                                irritants reason)))

    (define (json-error? x) (and (error-object? x) (eq? (error-object-kind x) 'json)))
    (define-check a-json-error json-error? "a JSON error")
    (define-procedure (json-error-reason (e a-json-error)) (error-object-detail e))

    (define (json-null? x) (eq? x 'null))

    (define (make-limit who initial)
      (make-parameter initial (lambda (limit) (a-real who limit) limit)))

    (define json-nesting-depth-limit (make-limit 'json-nesting-depth-limit 10000))
    (define json-number-of-character-limit (make-limit 'json-number-of-character-limit +inf.0)))
  (include "180/tokens.scm" "180/reading.scm" "180/writing.scm"))
