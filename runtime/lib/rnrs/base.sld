(define-library (rnrs base)
  (export * + - ... / < <= = => > >= _ abs acos and angle append apply asin assert
          assertion-violation atan begin boolean=? boolean? caaaar caaadr caaar caadar caaddr caadr
          caar cadaar cadadr cadar caddar cadddr caddr cadr call-with-current-continuation
          call-with-values call/cc car case cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar
          cddadr cddar cdddar cddddr cdddr cddr cdr ceiling char->integer char<=? char<? char=?
          char>=? char>? char? complex? cond cons cos define define-syntax denominator div
          div-and-mod div0 div0-and-mod0 dynamic-wind else eq? equal? eqv? error even? exact
          exact-integer-sqrt exact? exp expt finite? floor for-each gcd identifier-syntax if
          imag-part inexact inexact? infinite? integer->char integer-valued? integer? lambda lcm
          length let let* let*-values let-syntax let-values letrec letrec* letrec-syntax list
          list->string list->vector list-ref list-tail list? log magnitude make-polar
          make-rectangular make-string make-vector map max min mod mod0 nan? negative? not null?
          number? numerator odd? or pair? positive? procedure? quasiquote quote rational-valued?
          rational? rationalize real-part real-valued? real? reverse round set! sin sqrt string
          string->list string->number string->symbol string-append string-copy string-for-each
          string-length string-ref string<=? string<? string=? string>=? string>? string? substring
          symbol->string symbol=? symbol? syntax-rules tan truncate unquote unquote-splicing values
          vector vector->list vector-fill! vector-for-each vector-length vector-map vector-ref
          vector-set! vector? zero? number->string)
  (import (rename (except (scheme base) error let-syntax letrec-syntax)
                  (number->string r7rs:number->string) (string->number r7rs:string->number))
          (scheme complex) (scheme cxr) (rename (scheme inexact) (log r7rs:log))
          (only (junco primitives) %fail bitwise-and case-lambda integer-length)
          (rename (only (junco primitives) %splicing-let-syntax %splicing-letrec-syntax)
                  (%splicing-let-syntax let-syntax) (%splicing-letrec-syntax letrec-syntax))
          (only (junco internal identifier-syntax) identifier-syntax)
          (junco internal checks) (junco internal rnrs division)
          (only (junco internal rnrs conditions)
                condition make-assertion-violation make-error make-irritants-condition
                make-message-condition make-who-condition))
  (begin
    (define (real-valued? x) (and (number? x) (zero? (imag-part x))))
    (define (rational-valued? x) (and (real-valued? x) (rational? (real-part x))))
    (define (integer-valued? x) (and (real-valued? x) (integer? (real-part x))))

    (define (check-logarithm z)
      (when (eq? z 0) (%fail 'log "a number other than an exact zero" z)))

    (define log
      (case-lambda
        ((z) (check-logarithm z) (r7rs:log z))
        ((z base) (check-logarithm z) (check-logarithm base) (r7rs:log z base))))

    (define (significant-bits x)
      (let ((n (abs (numerator (exact x)))))
        (+ 1 (- (integer-length n) (integer-length (bitwise-and n (- n)))))))

    (define (with-mantissa-width x precision)
      (if (finite? x)
          (string-append (r7rs:number->string x) "|"
                         (r7rs:number->string (max precision (significant-bits x))))
          (r7rs:number->string x)))

    (define number->string
      (case-lambda
        ((z) (r7rs:number->string z))
        ((z radix) (r7rs:number->string z radix))
        ((z radix precision)
         (unless (and (number? z) (inexact? z)) (%fail 'number->string "an inexact number" z))
         (unless (eq? radix 10) (%fail 'number->string "the radix 10, with a precision" radix))
         (unless (and (exact-integer? precision) (positive? precision))
           (%fail 'number->string "a positive exact integer" precision))
         (if (real? z)
             (with-mantissa-width z precision)
             (let ((imaginary (with-mantissa-width (inexact (imag-part z)) precision)))
               (string-append (with-mantissa-width (inexact (real-part z)) precision)
                              (if (memv (string-ref imaginary 0) '(#\+ #\-)) "" "+")
                              imaginary
                              "i"))))))

    ;; Every float has 53 bits, so a width, as in `1.1|24`, only makes a number inexact.
    (define (parse-with-widths s)
      (define (digit? rest) (and (pair? rest) (char<=? #\0 (car rest) #\9)))
      (let loop ((rest (string->list s)) (kept '()))
        (cond ((null? rest)
               (let ((z (r7rs:string->number (list->string (reverse kept)))))
                 (and z (if (member (substring s 0 2) '("#e" "#E")) z (inexact z)))))
              ((not (char=? (car rest) #\|)) (loop (cdr rest) (cons (car rest) kept)))
              ((and (digit? (cdr rest)) (pair? kept) (or (digit? kept) (char=? (car kept) #\.)))
               (do ((rest (cdr rest) (cdr rest))) ((not (digit? rest)) (loop rest kept))))
              (else #f))))

    (define (has-bar? s)
      (let loop ((i (string-length s)))
        (and (> i 0) (or (char=? (string-ref s (- i 1)) #\|) (loop (- i 1))))))

    (define string->number
      (case-lambda
        ((s) (string->number s 10))
        ((s radix)
         (or (r7rs:string->number s radix)
             (and (eq? radix 10) (has-bar? s) (parse-with-widths s))))))

    (define (raise-described caller kind who message irritants)
      (unless (or (not who) (symbol? who) (string? who))
        (%fail caller "a symbol, a string or #f" who))
      (check caller string? "a string as the message, after who" message)
      (raise (condition kind
                        (if who (make-who-condition who) (condition))
                        (make-message-condition message)
                        (make-irritants-condition irritants))))

    (define (error who message . irritants)
      (raise-described 'error (make-error) who message irritants))

    (define (assertion-violation who message . irritants)
      (raise-described 'assertion-violation (make-assertion-violation) who message irritants))

    (define-syntax assert
      (syntax-rules ()
        ((_ test) (or test (assertion-violation #f "assertion failed:" 'test)))
        ((_ . other) (syntax-error "assert: expected (assert test)"))))))
