;; A parameter's setting always holds its current value, so reading one takes constant time.
;; `parameterize` swaps values in and out as control enters and leaves its body.
(define-record-type setting
  (make-setting value converter)
  setting?
  (value setting-value set-setting-value!)
  (converter setting-converter))

;; Given to a parameter, this asks for its setting.
(define setting-key (list 'parameterize))

(define (convert setting value)
  (let ((converter (setting-converter setting)))
    (if converter (converter value) value)))

(define (setting->parameter setting)
  (define parameter
    (case-lambda
      (() (setting-value setting))
      ((value)
       (if (eq? value setting-key)
           setting
           (set-setting-value! setting (convert setting value))))))
  parameter)

(define make-parameter
  (case-lambda
    ((value) (setting->parameter (make-setting value #f)))
    ((value converter)
     (check-procedure 'make-parameter converter)
     (setting->parameter (make-setting (converter value) converter)))))

(define (parameter->setting parameter)
  (let ((setting (and (%procedure-named? parameter 'parameter) (parameter setting-key))))
    (cond ((setting? setting) setting)
          ;; The second field of a guard's mark is the procedure that it guards.
          ((%guard-mark parameter) => (lambda (mark) (parameter->setting (%record-ref mark 1))))
          (else (%fail 'parameterize "a parameter" parameter)))))

;; A setting, and the value that it does not hold at present.
(define (make-swap parameter value)
  (let ((setting (parameter->setting parameter)))
    (cons setting (convert setting value))))

(define (swap! swap)
  (let ((held (setting-value (car swap))))
    (set-setting-value! (car swap) (cdr swap))
    (%set-own-cdr! swap held)))

;; Swapping back in reverse order restores a parameter that is named twice.
(define (call-with-swaps swaps body)
  (define (%restore-parameters)
    (let undo ((rest swaps))
      (unless (null? rest) (undo (cdr rest)) (swap! (car rest)))))
  (dynamic-wind
    (lambda () (do ((rest swaps (cdr rest))) ((null? rest)) (swap! (car rest))))
    body
    %restore-parameters))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) first . rest)
     (call-with-swaps (list (make-swap parameter value) ...) (lambda () first . rest)))
    ((_ . other)
     (syntax-error "parameterize: expected (parameterize ((parameter value) ...) body ...)"))))
