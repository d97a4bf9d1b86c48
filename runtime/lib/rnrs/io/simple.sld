(define-library (rnrs io simple)
  (export &i/o make-i/o-error i/o-error? &i/o-read make-i/o-read-error i/o-read-error? &i/o-write
          make-i/o-write-error i/o-write-error? &i/o-invalid-position
          make-i/o-invalid-position-error i/o-invalid-position-error? i/o-error-position
          &i/o-filename make-i/o-filename-error i/o-filename-error? i/o-error-filename
          &i/o-file-protection make-i/o-file-protection-error i/o-file-protection-error?
          &i/o-file-is-read-only make-i/o-file-is-read-only-error i/o-file-is-read-only-error?
          &i/o-file-already-exists make-i/o-file-already-exists-error i/o-file-already-exists-error?
          &i/o-file-does-not-exist make-i/o-file-does-not-exist-error i/o-file-does-not-exist-error?
          &i/o-port make-i/o-port-error i/o-port-error? i/o-error-port eof-object eof-object?
          call-with-input-file call-with-output-file input-port? output-port? current-input-port
          current-output-port current-error-port with-input-from-file with-output-to-file
          open-input-file open-output-file close-input-port close-output-port read-char peek-char
          read write-char newline display write)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal control) (junco internal ports) (junco internal rnrs conditions)
          (only (junco internal rnrs ports) open-file) (scheme read)
          (only (scheme file) call-with-input-file open-input-file with-input-from-file))
  (begin
    ;; Unlike R7RS's, these refuse a file that exists.
    (define (create-file who name) (open-file who name '(output textual)))

    (define (open-output-file name) (create-file 'open-output-file name))

    (define (call-with-output-file name proc)
      (check-procedure 'call-with-output-file proc)
      (call-with-port (create-file 'call-with-output-file name) proc))

    (define (with-output-to-file name thunk)
      (check-procedure 'with-output-to-file thunk)
      (call-with-port (create-file 'with-output-to-file name)
        (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

    ;; These print in R6RS's notation, such as #vu8(1 2).
    (define-with-port (display x (port current-output-port))
      (unless-driven (r6rs-display port x) (%r6rs-display x port)))

    (define-with-port (write x (port current-output-port))
      (unless-driven (r6rs-write port x) (%r6rs-write x port)))))
