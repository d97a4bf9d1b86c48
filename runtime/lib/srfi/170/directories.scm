;; Directories and temporary files.

(define-call %create-directory (create-directory (name a-string) (mode a-count #o775)) (name))
(define-call %delete-directory (delete-directory (name a-string)) (name))

(define (names-in who directory hidden?)
  (let ((names (system-call who (directory) (%directory-files directory))))
    (if hidden? names (remove (lambda (name) (string-prefix? "." name)) names))))

(define-procedure (directory-files (directory a-string ".") (hidden? anything #f))
  (names-in 'directory-files directory hidden?))

(define-procedure (make-directory-files-generator (directory a-string) (hidden? anything #f))
  (list->generator (names-in 'make-directory-files-generator directory hidden?)))

(define (open-directory? x) (and (directory? x) (directory-generator x)))
(define-check an-open-directory open-directory? "an open directory")

(define-procedure (open-directory (directory a-string) (hidden? anything #f))
  (generator->directory (list->generator (names-in 'open-directory directory hidden?))))

(define-procedure (read-directory (d an-open-directory)) ((directory-generator d)))
(define-procedure (close-directory (d an-open-directory)) (set-directory-generator! d #f))

(define temp-file-prefix
  (make-parameter (string-append (or (get-environment-variable "TMPDIR") "/tmp") "/"
                                 (number->string (car (%process-identity))))
                  (lambda (prefix) (a-string 'temp-file-prefix prefix) prefix)))

(define (name-taken? e) (and (posix-error? e) (eq? (posix-error-name e) 'EEXIST)))

(define (with-new-name who make prefix)
  (let ((random-state (%random-state)))
    (let loop ((tries 100))
      (let*-values (((name) (string-append prefix "."
                                           (number->string (%random-integer random-state
                                                                            (expt 36 10)) 36)))
                    ((first . others) (guard (e ((name-taken? e) #f)) (make name))))
        (cond (first (apply values first others))
              ((> tries 1) (loop (- tries 1)))
              (else (%fail who "a prefix under which a name is free" prefix)))))))

(define-procedure (call-with-temporary-filename (make a-procedure)
                                                (prefix a-string (temp-file-prefix)))
  (with-new-name 'call-with-temporary-filename make prefix))

(define-procedure (create-temp-file (prefix a-string (temp-file-prefix)))
  (define (create name)
    (close-port (channel->port (system-call 'create-temp-file (name)
                                            (%open-file name binary-output
                                                        (+ open/create open/exclusive)
                                                        #o600 buffer-block))))
    name)
  (with-new-name 'create-temp-file create prefix))
