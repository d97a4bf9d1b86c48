;; What the built-in libraries declare, read from their sources. The test's arguments name the
;; files.
(define-library (support sources)
  (export files read-forms declared-libraries)
  (import (scheme base) (scheme cxr) (scheme file) (scheme process-context) (scheme read) (srfi 1))
  (begin
    (define (files extension)
      (filter (lambda (path)
                (equal? extension
                        (string-copy path (- (string-length path) (string-length extension)))))
              (cdr (command-line))))

    (define (read-forms path)
      (call-with-input-file path
        (lambda (port) (unfold eof-object? values (lambda (form) (read port)) (read port)))))

    (define (exported-names declaration)
      (if (eq? (car declaration) 'export)
          (map (lambda (spec) (if (pair? spec) (caddr spec) spec)) (cdr declaration))
          '()))

    ;; These have their tests in tests/cases. Given any arguments, they would follow wild addresses and
    ;; start threads.
    (define tested-apart '((junco foreign) (junco parallel)))

    ;; For each file, the library's name and then its exports.
    (define (declared-libraries)
      (filter-map (lambda (path)
                    (let ((form (car (read-forms path))))
                      (and (not (member (cadr form) tested-apart))
                           (cons (cadr form) (append-map exported-names (cddr form))))))
                  (files ".sld")))))
