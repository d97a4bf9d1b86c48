;; A simple condition is a record whose type extends `&condition`. A compound one is an error object
;; of the kind `compound`, whose detail lists its simple parts.

(define (condition? x) (error-object? x))

(define (parts-of x)
  (cond ((not (plain-error-object? x)) (if (condition? x) (list x) '()))
        ((eq? (error-object-kind x) 'compound) (error-object-detail x))
        (else (error-object->conditions x))))

(define (simple-conditions x)
  (check 'simple-conditions condition? "a condition" x)
  (list-copy (parts-of x)))

(define (find-part parts rtd)
  (cond ((null? parts) #f)
        ((instance? (car parts) (rtd-type rtd)) (car parts))
        (else (find-part (cdr parts) rtd))))

(define (condition . conditions)
  (for-each (lambda (x) (check 'condition condition? "a condition" x)) conditions)
  (let ((parts (append-all 'condition (map parts-of conditions))))
    (if (and (pair? parts) (null? (cdr parts)))
        (car parts)
        (let ((message (find-part parts &message)) (irritants (find-part parts &irritants)))
          (make-error-object 'compound
                             (if message (error-object-message message) "")
                             (if irritants (error-object-irritants irritants) '())
                             parts)))))

(define (check-condition-type who rtd)
  (check-rtd who rtd)
  (let climb ((ancestor rtd))
    (cond ((not ancestor) (%fail who "a subtype of &condition" rtd))
          ((not (eq? ancestor &condition)) (climb (rtd-parent ancestor))))))

(define (has-part? x rtd) (and (find-part (parts-of x) rtd) #t))

(define (part who x rtd)
  (or (find-part (parts-of x) rtd)
      (%fail who (string-append "a condition of type " (symbol->string (rtd-name rtd))) x)))

(define (condition-predicate rtd)
  (check-condition-type 'condition-predicate rtd)
  (lambda (x) (has-part? x rtd)))

(define (condition-accessor rtd accessor)
  (check-condition-type 'condition-accessor rtd)
  (check-procedure 'condition-accessor accessor)
  (lambda (x) (accessor (part 'condition-accessor x rtd))))

(define (immutable-fields names)
  (list->vector (map (lambda (name) (list 'immutable name)) names)))

(define (derive-condition-type name parent fields)
  (check-condition-type 'define-condition-type parent)
  (make-record-type-descriptor name parent #f #f #f (immutable-fields fields)))

(define (make-simple-condition who rtd fields)
  (unless (= (length fields) (rtd-size rtd))
    (%fail who (string-append "values for " (number->string (rtd-size rtd)) " fields") fields))
  (%list->record (rtd-type rtd) fields))

(define (condition-field who x rtd name)
  (do ((k 0 (+ k 1)))
      ((eq? (vector-ref (rtd-field-names rtd) k) name)
       (%record-field (part who x rtd) (+ (rtd-inherited rtd) k)))))

(define-syntax define-condition-readers
  (syntax-rules ()
    ((_ rtd predicate (field accessor) ...)
     (begin (define (predicate x) (has-part? x rtd))
            (define (accessor x) (condition-field 'accessor x rtd 'field))
            ...))))

;; The type's name is a variable that holds its descriptor, and serves as a record's name does.
(define-syntax define-condition-type
  (syntax-rules ()
    ((_ name parent constructor predicate (field accessor) ...)
     (begin (define name (derive-condition-type 'name (record-type-descriptor parent) '(field ...)))
            (define (constructor . fields) (make-simple-condition 'constructor name fields))
            (define-condition-readers name predicate (field accessor) ...)))
    ((_ . other)
     (syntax-error "define-condition-type: expected a name, a parent, a constructor, a predicate \
                    and each (field accessor)"))))
