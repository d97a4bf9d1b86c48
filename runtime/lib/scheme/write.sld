(define-library (scheme write)
  (export display write write-shared write-simple)
  (import (junco primitives) (junco internal ports))
  (begin
    (define-with-port (display x (port current-output-port)) (%display x port))
    (define-with-port (write x (port current-output-port)) (%write x port))
    (define-with-port (write-shared x (port current-output-port)) (%write-shared x port))
    (define-with-port (write-simple x (port current-output-port)) (%write-simple x port))))
