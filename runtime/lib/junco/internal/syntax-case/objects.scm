;; Only an identifier is wrapped: any other syntax object is a pair, a vector or a constant. The
;; context is a bytevector that only the expander reads, or #f for a temporary.
(define-record-type <syntax>
  (make-identifier name %context)
  identifier?
  (name identifier-name)
  (%context identifier-context))

;; From this the VM learns the record type.
(define sample-identifier (make-identifier 'sample #f))

(define (check-identifier who x) (check who identifier? "an identifier" x))

(define (same-context? a b) (eq? (identifier-context a) (identifier-context b)))

(define (bound-identifier=? a b)
  (check-identifier 'bound-identifier=? a)
  (check-identifier 'bound-identifier=? b)
  (and (eq? (identifier-name a) (identifier-name b))
       (or (same-context? a b)
           (%request 'bound-identifier=? (identifier-name a) (identifier-context a)
                     (identifier-name b) (identifier-context b)))))

(define (refers-to? identifier name context)
  (%request 'free-identifier=? (identifier-name identifier) (identifier-context identifier)
            name context))

(define (free-identifier=? a b)
  (check-identifier 'free-identifier=? a)
  (check-identifier 'free-identifier=? b)
  (refers-to? a (identifier-name b) (identifier-context b)))

;; Copies only the pairs and vectors in which `change` alters something.
(define (map-leaves change x)
  (cond ((pair? x)
         (let ((head (map-leaves change (car x))) (tail (map-leaves change (cdr x))))
           (if (and (eq? head (car x)) (eq? tail (cdr x))) x (cons head tail))))
        ((vector? x)
         (let* ((items (vector->list x)) (changed (map-leaves change items)))
           (if (eq? changed items) x (list->vector changed))))
        (else (change x))))

(define (syntax->datum x)
  (map-leaves (lambda (leaf) (if (identifier? leaf) (identifier-name leaf) leaf)) x))

(define (datum->syntax model datum)
  (check-identifier 'datum->syntax model)
  (let ((context (identifier-context model)))
    (map-leaves (lambda (leaf) (if (symbol? leaf) (make-identifier leaf context) leaf)) datum)))

;; As in Guile, lines and columns count from 0.
(define (syntax-source x)
  (let* ((head (if (pair? x) (car x) x))
         (place (and (identifier? head)
                     (%request 'syntax-source (identifier-context head) (pair? x)))))
    (and place
         (apply (lambda (file line column)
                  (list (cons 'filename file) (cons 'line (- line 1)) (cons 'column (- column 1))))
                place))))

(define gensym
  (case-lambda
    (() (gensym "g"))
    ((prefix)
     (string->symbol
      (string-append (cond ((string? prefix) prefix)
                           ((symbol? prefix) (symbol->string prefix))
                           (else (%fail 'gensym "a string or a symbol" prefix)))
                     "%"
                     (number->string (%request 'fresh-number)))))))

(define (generate-temporaries items)
  (check 'generate-temporaries list? "a list" items)
  (map (lambda (item) (make-identifier (gensym "t") #f)) items))

(define (name-in form)
  (let ((head (if (pair? form) (car form) form)))
    (and (identifier? head) (identifier-name head))))

(define no-match-message "invalid syntax")

(define syntax-violation
  (case-lambda
    ((who message form) (syntax-violation who message form #f))
    ((who message form subform)
     (unless (or (not who) (symbol? who) (string? who))
       (%fail 'syntax-violation "a symbol, a string or #f" who))
     (check 'syntax-violation string? "a string as the message, after who" message)
     (let ((who (or who (name-in form))))
       (raise (make-error-object 'syntax (headline who message)
                                 (if subform (list form subform) (list form))
                                 (cons who message)))))))

(define (headline who message)
  (if who (string-append (if (symbol? who) (symbol->string who) who) ": " message) message))

(define (no-match form) (syntax-violation #f no-match-message form))
