;; Greets whoever is named on the command line: junco examples/hello.scm Ada
(import (scheme base) (scheme process-context) (scheme write))

(define names (cdr (command-line)))

(for-each (lambda (name) (display "Hello, ") (display name) (display "!\n"))
          (if (null? names) '("world") names))
