;; `define-procedure` defines a procedure together with the checks and defaults of its parameters:
;;
;;   (define-procedure (string-pad (s a-string) (width a-count) (fill a-char #\space)) body ...)
;;
;; A parameter is `name`, `(name check)` or `(name check default)`, and a dotted name takes the
;; other arguments. A check is called with the procedure's name and the argument.
;; `(range s start end)` stands for the optional bounds of a part of the string `s`.
;;
;; In place of the procedure's name, `(who name ...)` defines several alike, whose body sees the
;; name as `who`. `(rename srfi-13:string-map string-map)` is for a name that another library also
;; has: the checker knows built-ins by their variables' names, so each needs one of its own.
(define-library (junco internal procedures)
  (export define-procedure checked-lambda define-check range check-each check-substring count?
          anything a-procedure a-count a-fixnum an-integer a-number a-real a-char a-string a-symbol
          a-list an-alist a-vector a-bytevector)
  (import (junco primitives) (junco internal syntax))
  (begin
    (define-syntax range (syntax-rules ()))

    (define-syntax define-procedure
      (syntax-rules (rename)
        ((_ ((rename name shown) . parameters) . body)
         (define name (checked-lambda name shown () parameters body)))
        ((_ ((who name ...) . parameters) . body)
         (begin (define name (checked-lambda name name ((who 'name)) parameters body)) ...))
        ((_ (name . parameters) . body)
         (define name (checked-lambda name name () parameters body)))))

    ;; The value for the variable `self`. Its checks and its body both see the bindings.
    (define-syntax checked-lambda
      (syntax-rules ()
        ((_ self who bindings parameters body)
         (gather-clauses self who parameters () () () (bindings . body)))))

    ;; Each optional parameter adds a clause, which passes its default on to the next.
    (define-syntax gather-clauses
      (syntax-rules (range)
        ((_ self who ((range s start end) . more) (x ...) (check ...) (clause ...) body)
         (gather-clauses self who more (x ... start end)
                         (check ... (check-substring 'who s start end))
                         (clause ...
                          ((x ...) (self x ... 0 (if (string? s) (string-length s) 0)))
                          ((x ... start) (self x ... start (if (string? s) (string-length s) 0))))
                         body))
        ((_ self who ((y test default) . more) (x ...) (check ...) (clause ...) body)
         (gather-clauses self who more (x ... y) (check ... (test 'who y))
                         (clause ... ((x ...) (self x ... default))) body))
        ((_ self who ((y test) . more) (x ...) (check ...) clauses body)
         (gather-clauses self who more (x ... y) (check ... (test 'who y)) clauses body))
        ((_ self who (y . more) (x ...) checks clauses body)
         (gather-clauses self who more (x ... y) checks clauses body))
        ((_ self who rest (x ...) (check ...) (clause ...) (bindings . body))
         (case-lambda clause ... ((x ... . rest) (let bindings check ... (let () . body)))))))

    (define-syntax define-check
      (syntax-rules ()
        ((_ name valid? expected)
         (define-syntax name
           (syntax-rules ()
             ((_ who value) (unless (valid? value) (%fail who expected value))))))))

    (define-syntax check-each
      (syntax-rules ()
        ((_ who test items)
         (do ((rest (begin (%list-length who items) items) (cdr rest))) ((null? rest))
           (let ((item (car rest))) (test who item))))))

    (define (count? x) (and (fixnum? x) (>= x 0)))

    (define-syntax anything (syntax-rules () ((_ who value) #t)))
    (define-syntax a-list (syntax-rules () ((_ who value) (%list-length who value))))
    (define-syntax an-alist (syntax-rules () ((_ who value) (check-each who an-entry value))))
    (define-check an-entry pair? "a pair as each element")
    (define-check a-procedure procedure? "a procedure")
    (define-check a-count count? "a non-negative exact integer")
    (define-check a-fixnum fixnum? "an exact integer of at most 61 bits")
    (define-check an-integer exact-integer? "an exact integer")
    (define-check a-number number? "a number")
    (define-check a-real real? "a real number")
    (define-check a-char char? "a character")
    (define-check a-string string? "a string")
    (define-check a-symbol symbol? "a symbol")
    (define-check a-vector vector? "a vector")
    (define-check a-bytevector bytevector? "a bytevector")

    (define (check-substring who s start end)
      (a-string who s)
      (unless (and (fixnum? end) (<= 0 end (string-length s)))
        (%fail who "an end index within the string" end))
      (unless (and (fixnum? start) (<= 0 start end))
        (%fail who "a start index no greater than the end" start)))))
