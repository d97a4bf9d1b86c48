;; Names that no standard has, but that several Schemes give one meaning, for (junco prelude).
(define-library (junco internal widespread)
  (export print fprintf errorf identity compose symbol-append call-with-input-string
          with-input-from-string command-line-arguments real-time define-syntax-rule with-implicit)
  (import (junco primitives) (scheme base) (only (scheme process-context) command-line)
          (scheme time) (only (scheme write) display) (junco internal format)
          (junco internal procedures) (only (junco internal syntax-case) datum->syntax with-syntax))
  (begin
    (define (print . objects)
      (for-each display objects)
      (newline))

    (define-procedure (fprintf (port a-text-output) template . objects)
      (write-formatted 'fprintf port template objects))

    ;; Chez Scheme puts a name or #f before the template, and Gauche does not.
    (define (errorf first . rest)
      (let ((port (open-output-string)) (operands (if (string? first) (cons first rest) rest)))
        (when (null? operands) (%fail 'errorf "a template" first))
        (write-formatted 'errorf port (car operands) (cdr operands))
        (if (symbol? first)
            (error first (get-output-string port))
            (error (get-output-string port)))))

    (define (identity x) x)

    (define (compose . procedures)
      (check-each 'compose a-procedure procedures)
      (let chain ((rest procedures))
        (cond ((null? rest) values)
              ((null? (cdr rest)) (car rest))
              (else (let ((outer (car rest)) (inner (chain (cdr rest))))
                      (case-lambda
                        ((x) (call-with-values (lambda () (inner x)) outer))
                        (xs (call-with-values (lambda () (apply inner xs)) outer))))))))

    (define (symbol-append . symbols)
      (check-each 'symbol-append a-symbol symbols)
      (string->symbol (apply string-append (map symbol->string symbols))))

    (define-procedure (call-with-input-string (text a-string) (read-from a-procedure))
      (read-from (open-input-string text)))

    (define-procedure (with-input-from-string (text a-string) (thunk a-procedure))
      (parameterize ((current-input-port (open-input-string text))) (thunk)))

    (define (command-line-arguments)
      (let ((words (command-line))) (if (pair? words) (cdr words) '())))

    (define (real-time) (quotient (* 1000 (current-jiffy)) (jiffies-per-second)))

    (define-syntax define-syntax-rule
      (syntax-rules ()
        ((_ (name . pattern) template)
         (define-syntax name (syntax-rules () ((name . pattern) template))))
        ((_ . other)
         (syntax-error
          "define-syntax-rule: expected (define-syntax-rule (name pattern ...) template)"))))

    (define-syntax with-implicit
      (syntax-rules ()
        ((_ (model name ...) first . rest)
         (with-syntax ((name (datum->syntax (syntax model) 'name)) ...) first . rest))
        ((_ . other)
         (syntax-error "with-implicit: expected (with-implicit (keyword name ...) body ...)"))))))
