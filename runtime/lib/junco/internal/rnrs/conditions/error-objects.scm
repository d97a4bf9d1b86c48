;; An error object from R7RS's `error`, or from a primitive, as a list of simple conditions.

(define (error-object->conditions x)
  (let ((kind (error-object-kind x))
        (message (error-object-message x))
        (irritants (error-object-irritants x)))
    (append (classification kind message irritants)
            (cond ((and (eq? kind 'syntax) (pair? (error-object-detail x)))
                   (let ((who+message (error-object-detail x)))
                     (description (car who+message) (cdr who+message) irritants)))
                  ((not (eq? kind 'error)) (split-description message irritants))
                  ;; Many programs call R7RS's `error` in R6RS's way.
                  ((and (or (symbol? message) (not message))
                        (pair? irritants)
                        (string? (car irritants)))
                   (description message (car irritants) (cdr irritants)))
                  (else (description #f message irritants))))))

(define (description who message irritants)
  (append (if who (list (make-who-condition who)) '())
          (list (make-message-condition message) (make-irritants-condition irritants))))

;; A primitive's message starts with its name and a colon.
(define (split-description message irritants)
  (let ((end (if (string? message) (string-length message) 0)))
    (let search ((i 1))
      (cond ((>= i end) (description #f message irritants))
            ((not (char=? (string-ref message i) #\space)) (search (+ i 1)))
            ((char=? (string-ref message (- i 1)) #\:)
             (description (string->symbol (substring message 0 (- i 1)))
                          (substring message (+ i 1) end)
                          irritants))
            (else (description #f message irritants))))))

;; Fixnum operations report an overflow through `%fail`, the one failure that the compiler knows
;; well, so only their words tell it from a wrong argument.
(define (fixnum-overflow? message)
  (let* ((ending "a result that is a fixnum, given")
         (start (- (string-length message) (string-length ending))))
    (and (>= start 0) (string=? (string-copy message start) ending))))

;; R6RS counts a power that has no value among an implementation's limits.
(define (failed-power? message)
  (and (>= (string-length message) 5) (string=? (substring message 0 5) "expt:")))

(define (classification kind message irritants)
  (let ((first (and (pair? irritants) (car irritants))))
    (case kind
      ((error j) (list (make-error)))
      ((type)
       (list (if (fixnum-overflow? message)
                 (make-implementation-restriction-violation)
                 (make-assertion-violation))))
      ((assertion range)
       (cons (make-assertion-violation)
             (if (failed-power? message) (list (make-implementation-restriction-violation)) '())))
      ((unbound) (list (make-undefined-violation) (make-assertion-violation)))
      ((memory stack) (list (make-implementation-restriction-violation)))
      ((non-continuable) (list (make-non-continuable-violation)))
      ((read json) (list (make-lexical-violation) (make-i/o-read-error)))
      ((syntax)
       (list (make-syntax-violation first (and (pair? irritants) (pair? (cdr irritants))
                                               (cadr irritants)))))
      ((file) (list (if (string? first) (make-i/o-filename-error first) (make-i/o-error))))
      ((file-missing) (list (make-i/o-file-does-not-exist-error first)))
      ((file-exists) (list (make-i/o-file-already-exists-error first)))
      ((file-protected) (list (make-i/o-file-protection-error first)))
      ((file-read-only) (list (make-i/o-file-is-read-only-error first)))
      (else (list (make-assertion-violation))))))
