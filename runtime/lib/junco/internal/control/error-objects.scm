;; The kind is a symbol such as `error`, `file` or `read`. The detail is for whoever defines the
;; kind. R6RS's compound conditions are of the kind `compound`, and their detail lists their parts.
(define-record-type error-object
  (make-error-object %kind message irritants %detail)
  plain-error-object?
  (%kind plain-kind)
  (message plain-message)
  (irritants plain-irritants)
  (%detail error-object-detail))

;; R6RS's simple conditions are error objects too. Their standard types are known here by uid, so
;; that a program which makes no condition defines none of them.
(define (error-object? x) (or (plain-error-object? x) (%record-has-uid? x '&condition)))

(define (error-object-kind x) (if (plain-error-object? x) (plain-kind x) 'simple))

(define (simple-parts x)
  (cond ((not (plain-error-object? x)) (list x))
        ((eq? (plain-kind x) 'compound) (error-object-detail x))
        (else '())))

(define (part-with-uid x uid)
  (let search ((parts (simple-parts x)))
    (and (pair? parts) (if (%record-has-uid? (car parts) uid) (car parts) (search (cdr parts))))))

(define (condition-value who x uid default)
  (check who error-object? "an error object" x)
  (let ((part (part-with-uid x uid)))
    (if part (%record-field part 0) default)))

(define (error-object-message x)
  (if (plain-error-object? x)
      (plain-message x)
      (condition-value 'error-object-message x '&message "")))

(define (error-object-irritants x)
  (if (plain-error-object? x)
      (plain-irritants x)
      (let ((irritants (condition-value 'error-object-irritants x '&irritants '())))
        (if (%list? irritants) irritants (list irritants)))))

(define (file-error? x)
  (case (error-object-kind x)
    ((file file-missing file-exists file-protected file-read-only) #t)
    (else (and (part-with-uid x '&i/o-filename) #t))))

(define (read-error? x)
  (or (eq? (error-object-kind x) 'read) (and (part-with-uid x '&lexical) #t)))

;; A message, and then the values to show after it.
(define (describe-raised raised)
  (define (value-of uid) (condition-value 'raise raised uid #f))
  (cond ((not (error-object? raised)) (list "uncaught exception:" raised))
        ((null? (simple-parts raised)) (cons (plain-message raised) (plain-irritants raised)))
        ((not (string? (value-of '&message))) (cons "uncaught condition:" (simple-parts raised)))
        (else
         (let* ((who (value-of '&who))
                (name (if (symbol? who) (symbol->string who) who))
                (message (value-of '&message))
                (form (value-of '&syntax)))
           (cons (if (string? name) (string-append name ": " message) message)
                 (if form (list form) (error-object-irritants raised)))))))
