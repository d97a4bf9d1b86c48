;; What R6RS's two libraries of ports take from outside themselves.
(define-library (junco internal rnrs ports)
  (export open-file binary-port?)
  (import (rename (junco primitives) (binary-port? carries-bytes?)) (junco internal syntax)
          (only (junco internal ports) make-port))
  (begin
    ;; The standard ports carry both text and bytes, and R6RS calls them textual.
    (define (binary-port? x) (and (carries-bytes? x) (not (textual-port? x))))

    ;; `options` lists `input` or `output`, perhaps `textual`, and R6RS's file options. When
    ;; descriptors run out, a collection closes the files of unreachable ports.
    (define (open-file who name options)
      (let ((port (make-port (or (%open-file-with-options who name options #f)
                                 (begin (%collect #t)
                                        (%open-file-with-options who name options #t))))))
        (%watch-port port)
        port))))
