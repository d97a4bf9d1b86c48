;; Tables of examples. Each row is one of:
;;
;;   (expression => datum ...)   it returns values that are `equal?` to the data
;;   (expression ~> number)      it returns a number that is close to this one
;;   (expression fails)          it raises an error whose message starts with its operator's name
;;   (expression fails "text")   it raises an error whose message contains the text
;;
;; A row that does not hold is printed, and `(finish)` then exits with 1.
(define-library (support examples)
  (export examples after expect finish contains?)
  (import (scheme base) (scheme complex) (scheme process-context) (scheme write))
  (begin
    (define passed 0)
    (define failed 0)

    (define (expect holds? . description)
      (cond (holds? (set! passed (+ passed 1)))
            (else (set! failed (+ failed 1))
                  (for-each (lambda (part) (write part) (display " ")) description)
                  (newline))))

    (define (finish)
      (exit (and (> passed 0) (= failed 0))))

    (define (outcome thunk)
      (guard (raised ((error-object? raised)
                      `(error ,(error-object-message raised) ,@(error-object-irritants raised))))
        (call-with-values thunk (lambda results (cons 'returned results)))))

    (define (occurs-at? text part at)
      (let ((end (+ at (string-length part))))
        (and (<= end (string-length text)) (string=? (substring text at end) part))))

    (define (contains? text part)
      (let loop ((at 0))
        (and (<= at (string-length text)) (or (occurs-at? text part at) (loop (+ at 1))))))

    (define (holds? form relation data result)
      (case relation
        ((=>) (equal? result (cons 'returned data)))
        ((~>) (and (eq? (car result) 'returned)
                   (< (magnitude (- (cadr result) (car data))) 1e-9)))
        ((fails) (and (eq? (car result) 'error)
                      (if (null? data)
                          (occurs-at? (cadr result) (string-append (symbol->string (car form)) ":")
                                      0)
                          (contains? (cadr result) (car data)))))
        (else #f)))

    (define (try row thunk)
      (let ((result (outcome thunk)))
        (expect (holds? (car row) (cadr row) (cddr row) result) row 'but result)))

    ;; The value, once the effect has changed it.
    (define-syntax after
      (syntax-rules ()
        ((_ (name value) effect) (let ((name value)) effect name))))

    (define-syntax examples
      (syntax-rules ()
        ((_ (expression . expectation) ...)
         (begin (try '(expression . expectation) (lambda () expression)) ...))))))
