;; `and-let*`.
(define-library (srfi 2)
  (export and-let*)
  (import (junco primitives) (junco internal syntax))
  (begin
    (define-syntax and-let*
      (syntax-rules ()
        ((_ ()) #t)
        ((_ () . body) (let () . body))
        ((_ ((name value))) value)
        ((_ ((test))) test)
        ((_ ((name value) . claws) . body) (let ((name value)) (and name (and-let* claws . body))))
        ((_ ((test) . claws) . body) (and test (and-let* claws . body)))
        ((_ ((part . parts) . claws) . body)
         (syntax-error "and-let*: expected (name value), (test) or a name, but found"
                       (part . parts)))
        ((_ (name . claws) . body) (and-let* ((name) . claws) . body))
        ((_ . other) (syntax-error "and-let*: expected (and-let* (clause ...) body ...)"))))))
