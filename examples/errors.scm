;; Raising and handling errors. A failed primitive raises an error object like any other.
(import (scheme base) (scheme file) (scheme write))

(define (attempt name thunk)
  (let ((outcome (guard (raised ((file-error? raised) 'no-such-file)
                                ((error-object? raised) `(error ,@(error-object-irritants raised)))
                                ((symbol? raised) `(raised ,raised)))
                   (thunk))))
    (for-each display (list name ": " outcome "\n"))))

(attempt "success" (lambda () (* 6 7)))
(attempt "bad index" (lambda () (vector-ref (vector 1 2) 5)))
(attempt "missing file" (lambda () (open-input-file "no/such/file")))
(attempt "cleanup"
         (lambda ()
           (dynamic-wind (lambda () (display "opening\n"))
                         (lambda () (raise 'trouble))
                         (lambda () (display "closing\n")))))

;; A handler may also answer, and the computation goes on.
(define (parse text) (or (string->number text) (raise-continuable text)))

(attempt "with a default"
         (lambda ()
           (with-exception-handler (lambda (text) 0) (lambda () (map parse '("1" "x" "3"))))))
