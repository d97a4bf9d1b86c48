;; Running other programs, with no shell in between.
(define-library (junco process)
  (export run-process open-process process-wait)
  (import (junco primitives) (scheme base)
          (only (srfi 125) make-hash-table hash-table-ref hash-table-set!)
          (junco internal procedures) (junco internal system))
  (begin
    (define (start who program arguments)
      (check-each who a-string arguments)
      (system-call who (program) (%start-process who program arguments)))

    (define (port-on process number) (channel->port (%process-channel process number)))

    (define (finish-input! port text)
      (write-string text port)
      (close-port port))

    (define (read-all port)
      (let loop ((parts '()))
        (let ((part (read-string 65536 port)))
          (cond ((string? part) (loop (cons part parts)))
                (else (close-port port) (apply string-append (reverse parts)))))))

    (define-procedure (run-process (program a-string) arguments (input a-string ""))
      (let ((process (start 'run-process program arguments)))
        (finish-input! (port-on process 0) input)
        (let* ((output (read-all (port-on process 1))) (errors (read-all (port-on process 2))))
          (values (system-call 'run-process (program) (%process-wait process)) output errors))))

    ;; For each port that `open-process` has given out, the process and the port on its input.
    (define processes (make-hash-table eq? 'weak-keys))

    (define (string-or-false? x) (or (not x) (string? x)))
    (define-check an-input string-or-false? "a string")

    (define-procedure (open-process (program a-string) arguments (input an-input #f))
      (let* ((process (start 'open-process program arguments))
             (ports (map (lambda (number) (port-on process number)) '(0 1 2))))
        (for-each (lambda (port) (hash-table-set! processes port (cons process (car ports)))) ports)
        (when input (finish-input! (car ports) input))
        (apply values ports)))

    (define (process-wait port)
      (define (unknown) (%fail 'process-wait "a port from open-process" port))
      (let ((process+input (hash-table-ref processes port unknown)))
        (close-port (cdr process+input))
        (system-call 'process-wait () (%process-wait (car process+input)))))))
