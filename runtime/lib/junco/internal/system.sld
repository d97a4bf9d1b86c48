;; What the libraries that call on the operating system share.
(define-library (junco internal system)
  (export system-call channel->port posix-error? posix-error-name posix-error-message
          generator->directory directory? directory-generator set-directory-generator!)
  (import (junco primitives) (scheme base)
          (only (junco internal control) make-error-object error-object-detail)
          (only (junco internal ports) make-port) (junco internal procedures))
  (begin
    (define-record-type refusal
      (make-refusal name message)
      refusal?
      (name refusal-name)
      (message refusal-message))

    ;; It is also a `file-error?`.
    (define (posix-error? x) (and (file-error? x) (refusal? (error-object-detail x))))
    (define-check a-posix-error posix-error? "a POSIX error")
    (define-procedure (posix-error-name (e a-posix-error)) (refusal-name (error-object-detail e)))
    (define-procedure (posix-error-message (e a-posix-error))
      (refusal-message (error-object-detail e)))

    ;; The primitive's result, unless that is the vector of an error's name and message. When
    ;; descriptors run out, a collection closes those that are unreachable.
    (define-syntax system-call
      (syntax-rules ()
        ((_ who (subject ...) call)
         (let retry ((collected? #f))
           (let ((result call))
             (cond ((not (vector? result)) result)
                   ((and (eq? (vector-ref result 0) 'EMFILE) (not collected?))
                    (%collect #t)
                    (retry #t))
                   (else (raise-refusal who result (list subject ...)))))))))

    (define (raise-refusal who result subjects)
      (let ((message (vector-ref result 1)))
        (raise (make-error-object 'file
                                  (string-append (symbol->string who) ": " message
                                                 (if (null? subjects) "" ":"))
                                  subjects (make-refusal (vector-ref result 0) message)))))

    ;; All of a directory's names are read when it is opened. The generator is #f once it is closed.
    (define-record-type directory
      (generator->directory %generator)
      directory?
      (%generator directory-generator set-directory-generator!))

    (define (channel->port channel)
      (let ((port (make-port channel)))
        (%watch-port port)
        port))))
