;; Intermediate format strings.
(define-library (srfi 48)
  (export (rename srfi-48:format format))
  (import (junco primitives) (scheme base) (junco internal format))
  (begin
    (define (format->string template objects)
      (let ((port (open-output-string)))
        (write-formatted 'format port template objects)
        (get-output-string port)))

    (define (srfi-48:format first . rest)
      (cond ((or (string? first) (null? rest)) (format->string first rest))
            ((not first) (format->string (car rest) (cdr rest)))
            (else (let ((port (if (eq? first #t) (current-output-port) first)))
                    (a-text-output 'format port)
                    (write-formatted 'format port (car rest) (cdr rest))))))))
