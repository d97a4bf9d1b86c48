;; What is done with the values.

(define-syntax fold-ec
  (syntax-rules ()
    ((_ initial qualifier ... element combine)
     (let ((result initial)) (accumulate result #f (qualifier ...) (combine element result))))))

;; No expression can have this value.
(define no-value (list 'no-value))

(define-syntax fold3-ec
  (syntax-rules ()
    ((_ otherwise qualifier ... element start combine)
     (let ((result (fold-ec no-value qualifier ... element
                            (lambda (x result)
                              (if (eq? result no-value) (start x) (combine x result))))))
       (if (eq? result no-value) otherwise result)))))

(define-syntax do-ec
  (syntax-rules ()
    ((_ qualifier ... command)
     (let ((result (if #f #f))) (accumulate result #f (qualifier ...) (begin command result))))))

(define-syntax define-comprehensions
  (syntax-rules ()
    ((_ (operands) (name expansion) ...)
     (begin (define-syntax name (syntax-rules () ((_ operands (... ...)) expansion))) ...))))

(define-comprehensions (operand)
  (list-ec (reverse (fold-ec '() operand ... cons)))
  (append-ec (concatenate (list-ec operand ...)))
  (string-ec (list->string (list-ec operand ...)))
  (string-append-ec (apply string-append (list-ec operand ...)))
  (vector-ec (list->vector (list-ec operand ...)))
  (sum-ec (fold-ec 0 operand ... +))
  (product-ec (fold-ec 1 operand ... *))
  (min-ec (fold3-ec (error "min-ec: there are no values") operand ... min min))
  (max-ec (fold3-ec (error "max-ec: there are no values") operand ... max max)))

(define-syntax vector-of-length-ec
  (syntax-rules ()
    ((_ size qualifier ... element)
     (let* ((v (make-vector size))
            (count (fold-ec 0 qualifier ... element
                            (lambda (x i)
                              (when (< i (vector-length v)) (vector-set! v i x))
                              (+ i 1)))))
       (if (= count (vector-length v))
           v
           (error "vector-of-length-ec: the length is not the count of values:" count))))))

(define-syntax any?-ec
  (syntax-rules ()
    ((_ qualifier ... test)
     (let ((found? #f)) (accumulate found? found? (qualifier ...) (if test #t #f))))))

(define-syntax every?-ec
  (syntax-rules ()
    ((_ qualifier ... test) (not (any?-ec qualifier ... (not test))))))

(define-syntax first-ec
  (syntax-rules ()
    ((_ default qualifier ... element)
     (let* ((otherwise default)
            (found '())
            (found (accumulate found (pair? found) (qualifier ...) (list element))))
       (if (pair? found) (car found) otherwise)))))

(define-syntax last-ec
  (syntax-rules ()
    ((_ default qualifier ... element)
     (let ((result default)) (accumulate result #f (qualifier ...) element)))))
