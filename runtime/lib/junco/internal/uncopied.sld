;; What a worker finds in a variable that held something which cannot be copied (runtime/src/message).
(define-library (junco internal uncopied)
  (export uncopied-continuation uncopied-port uncopied-object)
  (import (junco primitives) (junco internal syntax) (only (junco internal control) error))
  (begin
    (define (uncopied-continuation . results)
      (error "a continuation cannot be copied to another worker"))

    (define-record-type file-port-that-could-not-be-copied (make-port) #f)
    (define uncopied-port (make-port))

    (define-record-type object-that-could-not-be-copied (make-object) #f)
    (define uncopied-object (make-object))))
