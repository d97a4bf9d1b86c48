(define-library (scheme read)
  (export read)
  (import (junco primitives) (junco internal ports))
  (begin
    (define-with-port (read (port current-input-port)) (unless-driven (read port) (%read port)))))
