(define-library (scheme file)
  (export call-with-input-file call-with-output-file delete-file file-exists?
          open-binary-input-file open-binary-output-file open-input-file open-output-file
          with-input-from-file with-output-to-file)
  (import (junco primitives) (junco internal syntax) (junco internal control)
          (junco internal checks) (junco internal ports))
  (begin
    ;; When descriptors run out, a collection closes the files of unreachable ports.
    (define (open-file who open name)
      (let ((port (make-port (or (open who name #f) (begin (%collect #t) (open who name #t))))))
        (%watch-port port)
        port))

    (define (open-input-file name) (open-file 'open-input-file %open-input-file name))
    (define (open-output-file name) (open-file 'open-output-file %open-output-file name))
    (define (open-binary-input-file name)
      (open-file 'open-binary-input-file %open-binary-input-file name))
    (define (open-binary-output-file name)
      (open-file 'open-binary-output-file %open-binary-output-file name))

    (define (call-with-file who open name proc)
      (check-procedure who proc)
      (call-with-port (open-file who open name) proc))

    (define (call-with-input-file name proc)
      (call-with-file 'call-with-input-file %open-input-file name proc))

    (define (call-with-output-file name proc)
      (call-with-file 'call-with-output-file %open-output-file name proc))

    (define (with-file who open current name thunk)
      (check-procedure who thunk)
      (call-with-file who open name (lambda (port) (parameterize ((current port)) (thunk)))))

    (define (with-input-from-file name thunk)
      (with-file 'with-input-from-file %open-input-file current-input-port name thunk))

    (define (with-output-to-file name thunk)
      (with-file 'with-output-to-file %open-output-file current-output-port name thunk))))
