;; What the REPL calls, under names that no definition of the user's can change.
(define-library (junco internal repl)
  (export make-switch set-switch! traced stopping with-tables-opened)
  (import (scheme base) (scheme write) (srfi 69))
  (begin
    ;; A flag that Scheme code can test without a call of the debugger.
    (define (make-switch) (list #f))
    (define (set-switch! switch on?) (set-car! switch on?))

    (define trace-depth (make-parameter 0))
    (define deepest-indent 10)

    ;; A procedure that shows each of its calls and their results, while the switch is on.
    (define (traced name procedure switch)
      (define port (current-output-port))
      (define (show depth items)
        (write-string "trace:" port)
        (do ((i 0 (+ i 1))) ((= i (min depth deepest-indent))) (write-string " |" port))
        (when (> depth deepest-indent)
          (write-string (string-append " [" (number->string depth) "]") port))
        (for-each (lambda (item) (write-char #\space port) (write item port)) items)
        (newline port))
      (lambda arguments
        (if (car switch)
            (let ((depth (trace-depth)))
              (show depth (list (cons name arguments)))
              (let-values ((results (parameterize ((trace-depth (+ depth 1)))
                                      (apply procedure arguments))))
                (show depth results)
                (apply values results)))
            (apply procedure arguments))))

    ;; A procedure that first gives its arguments to `stop`, while the switch is on.
    (define (stopping procedure stop switch)
      (lambda arguments
        (when (car switch) (stop arguments))
        (apply procedure arguments)))

    (define-record-type hash-table-view (view entries) #f (entries #f))

    ;; A copy for printing, in which each hash table that lists and vectors lead to shows its entries.
    ;; What is too large, or circular, is left as it is.
    (define (with-tables-opened value)
      (define allowance 100000)
      (define (copy x)
        (set! allowance (- allowance 1))
        (cond ((< allowance 0) x)
              ((pair? x) (let ((head (copy (car x)))) (cons head (copy (cdr x)))))
              ((vector? x) (vector-map copy x))
              ((hash-table? x) (view (copy (hash-table->alist x))))
              (else x)))
      (let ((opened (copy value)))
        (if (< allowance 0) value opened)))))
