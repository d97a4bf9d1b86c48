;; A primitive that fails returns whatever a handler resumes it with.

(define j:true #t)
(define j:false #f)
(define j:unit (if #f #f))

(define (j:pair a b) (cons a b))
(define (j:fst p) (if (pair? p) (car p) (j:fail 'fst "a pair" p)))
(define (j:snd p) (if (pair? p) (cdr p) (j:fail 'snd "a pair" p)))

(define (j:neg n) (if (number? n) (- n) (j:fail 'neg "a number" n)))
(define (j:sub1 n) (if (number? n) (- n 1) (j:fail 'sub1 "a number" n)))
(define (j:zero? n) (if (number? n) (= n 0) (j:fail 'zero? "a number" n)))

(define (j:select sum left right)
  (cond ((inl? sum) (left (sum-value sum)))
        ((inr? sum) (right (sum-value sum)))
        (else (j:fail 'case "a sum" sum))))

(define (j:unbox b)
  (if (box? b) (unbox b) (j:fail 'unbox "a box" b)))

(define (j:set-box! b value)
  (cond ((box? b) (set-box! b value) value)
        (else (j:fail 'set-box! "a box" b))))

(define-record-type object
  (make-object labels values)
  object?
  (labels object-labels)
  (values object-values))

(define (j:object labels . values)
  (make-object labels values))

(define (j:get label object)
  (if (object? object)
      (let find ((labels (object-labels object)) (values (object-values object)))
        (cond ((null? labels)
               (j:fail 'get (string-append "an object with the field " (printed-label label)) object))
              ((equal? (car labels) label) (car values))
              (else (find (cdr labels) (cdr values)))))
      (j:fail 'get "an object" object)))

(define (j:set label object value)
  (cond ((not (object? object)) (j:fail 'set "an object" object))
        ((member label (object-labels object))
         (make-object (object-labels object)
                      (map (lambda (other old) (if (equal? other label) value old))
                           (object-labels object)
                           (object-values object))))
        (else (make-object (append (object-labels object) (list label))
                           (append (object-values object) (list value))))))

;; A procedure that takes any number of arguments counts as taking two, as `+` does in the notes.
(define (j:function-arity f)
  (cond ((not (procedure? f)) (j:fail 'function-arity "a function" f))
        ((%accepts? f 2) 2)
        (else (do ((count 0 (+ count 1))) ((%accepts? f count) count)))))

(define (from-scheme-list items)
  (if (null? items) (inl j:unit) (inr (cons (car items) (from-scheme-list (cdr items))))))

;; #f if the value is not a list.
(define (to-scheme-list value)
  (let gather ((rest value) (items '()))
    (cond ((inl? rest) (reverse items))
          ((and (inr? rest) (pair? (sum-value rest)))
           (gather (cdr (sum-value rest)) (cons (car (sum-value rest)) items)))
          (else #f))))

(define (j:list . items)
  (from-scheme-list items))

(define (j:apply f arguments)
  (let ((items (to-scheme-list arguments)))
    (if items
        (apply (j:callable f (length items)) items)
        (j:fail 'apply "a list" arguments))))

(define (j:listof element)
  (listof-as to-scheme-list from-scheme-list element))

;; A program that has no handler to resume them uses Scheme's own `+ - * / =` and `string=?`.
(define-syntax define-resumable
  (syntax-rules ()
    ((_ (name operator) ... valid? expected)
     (begin
       (define name
         (case-lambda
           ((a b)
            (if (and (valid? a) (valid? b))
                (operator a b)
                (j:fail 'operator expected (if (valid? a) b a))))
           (operands (apply-if-valid 'operator operator valid? expected operands))))
       ...))))

(define (apply-if-valid who operator valid? expected operands)
  (let check ((rest operands))
    (cond ((null? rest) (apply (j:callable operator (length operands)) operands))
          ((valid? (car rest)) (check (cdr rest)))
          (else (j:fail who expected (car rest))))))

(define-resumable (j:+ +) (j:- -) (j:* *) (j:< <) (j:<= <=) (j:= =) (j:>= >=) (j:> >)
  number? "a number")
(define-resumable (j:string=? string=?) string? "a string")

(define (j:/ . operands)
  (if (and (pair? operands) (memv 0 (if (null? (cdr operands)) operands (cdr operands))))
      (j:fail '/ "a divisor other than zero" 0)
      (apply-if-valid '/ / number? "a number" operands)))
