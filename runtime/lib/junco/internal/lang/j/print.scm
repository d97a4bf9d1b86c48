;; Values as the expressions that make them.

;; What a box holds while its content is being printed.
(define being-printed (list 'being-printed))

(define (print-value value)
  (define (print-form name . parts)
    (write-string "(")
    (write-string name)
    (for-each (lambda (part) (write-string " ") (print-value part)) parts)
    (write-string ")"))
  (cond ((pair? value) (print-form "pair" (car value) (cdr value)))
        ((inl? value) (print-form "inl" (sum-value value)))
        ((inr? value) (print-form "inr" (sum-value value)))
        ((box? value)
         (let ((content (unbox value)))
           (set-box! value being-printed)
           (if (eq? content being-printed) (write-string "...") (print-form "box" content))
           (set-box! value content)))
        ((object? value)
         (write-string "(obj")
         (for-each print-field (object-labels value) (object-values value))
         (write-string ")"))
        ((eq? value j:unit) (write-string "unit"))
        ((string? value) (write value))
        ((symbol? value) (write-string "'") (write value))
        ((error-object? value) (write-string "<error>"))
        ((or (number? value) (boolean? value) (procedure? value)) (print-constant value))
        (else (write-string "<contract>"))))

(define (print-field label value)
  (write-string " [")
  (write label)
  (write-string " ")
  (print-value value)
  (write-string "]"))

(define longest-excerpt 200)

;; What `print` writes of a value, cut short for a message.
(define (printed print value)
  (let ((port (open-output-string)))
    (parameterize ((current-output-port port)) (print value))
    (let ((text (get-output-string port)))
      (if (> (string-length text) longest-excerpt)
          (string-append (substring text 0 longest-excerpt) " ...")
          text))))

(define (printed-label label)
  (printed write label))

(define (j:finish value)
  (print-value value)
  (newline))
