;; `name` is #f for a location that `ref` made.
(define-record-type location
  (make-location content name)
  location?
  (content content set-content!)
  (name location-name set-location-name!))

(define-record-type sum
  (make-sum left? value)
  sum?
  (left? sum-left?)
  (value sum-value))

(define (fix-by-value functional)
  (define (recur argument) ((functional recur) argument))
  (functional recur))

(define (fix-by-name functional)
  (define (unfold)
    (stepped #f)
    ((functional) unfold))
  (unfold))

(define (print-value value)
  (cond ((vector? value) (print-record value))
        ((pair? value)
         (write-string "(")
         (print-value (car value))
         (write-string ", ")
         (print-value (cdr value))
         (write-string ")"))
        ((sum? value)
         (write-string (if (sum-left? value) "inl " "inr "))
         (print-operand (sum-value value)))
        ((not (location? value)) (print-constant value))
        ((location-name value) => write-string)
        (else
         ;; Only a location can close a cycle, so this is its name until its content is printed.
         (set-location-name! value "...")
         (write-string "ref ")
         (print-operand (content value))
         (set-location-name! value #f))))

;; The copy keeps `print-fields` from taking the record for the repeat.
(define (print-record record)
  (print-fields (vector-copy record) "{" ", " "}" print-value))

(define (print-operand value)
  (let ((compound? (or (sum? value) (and (location? value) (not (location-name value))))))
    (when compound? (write-string "("))
    (print-value value)
    (when compound? (write-string ")"))))

(define (print-location name value)
  (write-string name)
  (write-string " = ")
  (print-value value)
  (newline))

(define (print-ml-result value type)
  (print-value value)
  (write-string " : ")
  (write-string type)
  (newline))
