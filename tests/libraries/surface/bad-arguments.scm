;; Calls every exported procedure with all manner of arguments. Each call must return, or raise an
;; error object that names the procedure. Files are made in the current folder.
(import (scheme base) (scheme eval) (srfi 1) (srfi 4) (srfi 69) (support examples)
        (support sources) (support probes))

(define-record-type thing (make-thing) thing?)

(define (anything . arguments) 1)
(define largest-fixnum (- (expt 2 60) 1))

;; Thunks, because a call may change or close what it is given.
(define-syntax makers
  (syntax-rules ()
    ((_ expression ...) (vector (lambda () expression) ...))))

(define general-samples
  (makers 0 2 -1 largest-fixnum (- (expt 2 70)) 1/2 1.5 +nan.0 +i #\λ 'a #f '() anything
          (string #\a #\b) (list 1 2) (cons 1 2) (circular-list 1) (vector 1 2) (bytevector 200 2)
          (f64vector 1.0 2.0) (make-thing) (make-hash-table) (open-input-string "(")
          (open-output-bytevector)))

;; Those for the library under test.
(define samples general-samples)

;; These raise what they are given, end the program, or change the state of later calls.
(define left-out
  '(raise raise-continuable error errorf assertion-violation syntax-violation exit emergency-exit))

;; On these, a circular list or a huge count asks for a loop without end.
(define (endless? name arguments)
  (let ((ring? (any circular-list? arguments)) (huge? (memv largest-fixnum arguments)))
    (or (and ring? (or huge? (memq name '(for-each syntax->datum write-simple))))
        (and huge? (memq name '(iota list-tabulate))))))

;; The message of the error that the call raises, or #f.
(define (complaint name procedure arguments)
  (guard (raised (#t (error-object-message raised)))
    (parameterize ((current-input-port (open-input-string "1"))
                   (current-output-port (open-output-string))
                   (current-error-port (open-output-string)))
      (unless (or (endless? name arguments) (unfit-to-try? name arguments))
        (apply procedure arguments))
      #f)))

;; These report on the code or contract that they get, or on a missing runner, or use another name.
(define unnamed
  '(call-with-current-continuation call-with-values environment eval get-datum protect
    test-passed? test-read-eval-string test-result-kind test-runner-get vector-unfold
    vector-unfold-right))

(define reporting-for-others
  '(check-substring-spec load-relative string-parse-start+end string-parse-final-start+end))

(define (clear? name message)
  (or (contains? message (symbol->string name))
      (contains? message "out of memory")
      (memq name unnamed)
      (memq name reporting-for-others)))

(define kinds #f)

;; The digits of `number` choose the samples.
(define (arguments-numbered number count)
  (list-tabulate count
                 (lambda (place)
                   ((vector-ref samples (modulo (quotient number (expt kinds place)) kinds))))))

;; Tries every list of up to two arguments, or a spread of longer ones.
(define (probe name procedure count)
  (let loop ((i 0))
    (when (< i (expt kinds (min count 2)))
      (let* ((arguments (arguments-numbered (* i 1000003) count))
             (message (complaint name procedure arguments)))
        (cond ((not message) (loop (+ i 1)))
              ((contains? message (string-append ", given " (number->string count))))
              (else (expect (clear? name message) (cons name arguments) 'says message)
                    (when (clear? name message) (loop (+ i 1)))))))))

(define seen (make-hash-table eq?))

(for-each (lambda (library)
            (let ((scope (environment (car library))))
              (set! samples (or (samples-for (car library)) general-samples))
              (set! kinds (vector-length samples))
              (for-each (lambda (name)
                          (let ((value (guard (syntax (#t #f)) (eval name scope))))
                            (when (and (procedure? value)
                                       (not (memq name left-out))
                                       (not (hash-table-exists? seen value)))
                              (hash-table-set! seen value #t)
                              (for-each (lambda (count) (probe name value count)) (iota 6)))))
                        (cdr library))))
          (remove (lambda (library) (equal? (car library) '(junco unsafe))) (prelude-last (declared-libraries))))

(finish)
