(define-library (scheme file)
  (export call-with-input-file call-with-output-file delete-file file-exists?
          open-binary-input-file open-binary-output-file open-input-file open-output-file
          with-input-from-file with-output-to-file)
  (import (junco primitives) (junco internal syntax) (junco internal control)
          (junco internal ports))
  (begin
    ;; When descriptors run out, a collection closes the files of unreachable ports.
    (define (open-file open name)
      (let ((port (make-port (or (open name #f) (begin (%collect #t) (open name #t))))))
        (%watch-port port)
        port))

    (define (open-input-file name) (open-file %open-input-file name))
    (define (open-output-file name) (open-file %open-output-file name))
    (define (open-binary-input-file name) (open-file %open-binary-input-file name))
    (define (open-binary-output-file name) (open-file %open-binary-output-file name))

    (define (check-procedure who proc)
      (unless (procedure? proc) (%fail who "a procedure" proc)))

    (define (call-with-input-file name proc)
      (check-procedure 'call-with-input-file proc)
      (call-with-port (open-input-file name) proc))

    (define (call-with-output-file name proc)
      (check-procedure 'call-with-output-file proc)
      (call-with-port (open-output-file name) proc))

    (define (with-input-from-file name thunk)
      (check-procedure 'with-input-from-file thunk)
      (call-with-input-file name
        (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

    (define (with-output-to-file name thunk)
      (check-procedure 'with-output-to-file thunk)
      (call-with-output-file name
        (lambda (port) (parameterize ((current-output-port port)) (thunk)))))))
