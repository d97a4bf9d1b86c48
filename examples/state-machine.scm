;; A procedural macro. It checks a table of states while the program is expanded, makes up a name,
;; and compiles the table to procedures that call each other.
(import (scheme base) (scheme write) (junco syntax))

;; A transformer may call the procedures that stand before it.
(define (with-suffix name suffix)
  (datum->syntax name (string->symbol (string-append (symbol->string (syntax->datum name)) suffix))))

(define (check-target form states target)
  (unless (member target states bound-identifier=?)
    (syntax-violation #f "there is no such state:" form target)))

;; Defines `name?`, which tells whether the machine accepts a string. It starts in the first state.
(define-syntax define-machine
  (lambda (form)
    (syntax-case form (->)
      ((_ name (state accepts? (char -> target) ...) ...)
       (begin
         (for-each (lambda (target) (check-target form #'(state ...) target)) #'(target ... ...))
         #`(define (#,(with-suffix #'name "?") text)
             (define (state index)
               (if (= index (string-length text))
                   accepts?
                   (case (string-ref text index)
                     ((char) (target (+ index 1))) ...
                     (else #f))))
             ...
             (#,(car #'(state ...)) 0)))))))

(define-machine multiple-of-three
  (none #t (#\0 -> none) (#\1 -> one))
  (one  #f (#\0 -> two)  (#\1 -> none))
  (two  #f (#\0 -> one)  (#\1 -> two)))

(do ((n 4 (+ n 1))) ((= n 10))
  (let ((digits (number->string n 2)))
    (display digits)
    (display (if (multiple-of-three? digits) " is" " is not"))
    (display " a multiple of three\n")))
