;; Every export of a standard library appears in one of the tests.
(import (scheme base) (srfi 1) (srfi 69) (support examples) (support sources))

(define mentioned (make-hash-table eq?))

(define (note-symbols! datum)
  (cond ((symbol? datum) (hash-table-set! mentioned datum #t))
        ((pair? datum) (note-symbols! (car datum)) (note-symbols! (cdr datum)))))

(for-each (lambda (path) (note-symbols! (cdr (read-forms path)))) (files ".scm"))

;; These act on the whole program, and have their tests in tests/cases.
(note-symbols! '(emergency-exit exit include include-ci))

(for-each (lambda (library)
            (let ((untested (remove (lambda (name) (hash-table-exists? mentioned name))
                                    (cdr library))))
              (expect (null? untested) (car library) 'has 'no 'test 'of untested)))
          (remove (lambda (library) (member (car library) '((junco types) (junco contract))))
                  (declared-libraries)))

(finish)
