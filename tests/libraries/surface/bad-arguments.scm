;; Calls every exported procedure with all manner of arguments. Each call must return, or raise an
;; error object that names the procedure. Files are made in the current folder.
(import (scheme base) (scheme eval) (srfi 1) (srfi 4) (srfi 69) (only (junco primitives) %accepts?)
        (support examples) (support sources))

(define-record-type thing (make-thing) thing?)

(define (anything . arguments) 1)
(define largest-fixnum (- (expt 2 60) 1))

;; Thunks, because a call may change or close what it is given.
(define-syntax makers
  (syntax-rules ()
    ((_ expression ...) (vector (lambda () expression) ...))))

(define samples
  (makers 0 2 -1 largest-fixnum (- (expt 2 70)) 1/2 1.5 +nan.0 +i #\λ 'a #f '() anything
          (string #\a #\b) (list 1 2) (cons 1 2) (circular-list 1) (vector 1 2) (bytevector 200 2)
          (f64vector 1.0 2.0) (make-thing) (make-hash-table) (open-input-string "(")
          (open-output-bytevector)))

;; These raise what they are given, end the program, or change the state of later calls.
(define left-out '(raise raise-continuable error exit emergency-exit))

;; On these, a circular list or a huge count asks for a loop without end.
(define (endless? name arguments)
  (let ((ring? (any circular-list? arguments)) (huge? (memv largest-fixnum arguments)))
    (or (and ring? (or huge? (memq name '(for-each write-simple))))
        (and huge? (memq name '(iota list-tabulate))))))

(define (names? name message)
  (or (contains? message (symbol->string name))
      (contains? message "argument")
      (contains? message "out of memory")))

(define (complaint name procedure arguments)
  (guard (raised ((not (error-object? raised)) raised)
                 ((names? name (error-object-message raised)) #f)
                 (else (error-object-message raised)))
    (parameterize ((current-input-port (open-input-string "1"))
                   (current-output-port (open-output-string))
                   (current-error-port (open-output-string)))
      (unless (endless? name arguments) (apply procedure arguments))
      #f)))

(define kinds (vector-length samples))

;; The digits of `number` choose the samples.
(define (arguments-numbered number count)
  (list-tabulate count
                 (lambda (place)
                   ((vector-ref samples (modulo (quotient number (expt kinds place)) kinds))))))

;; Every list of up to two arguments, and a spread of longer ones.
(define calls
  (append-map (lambda (count)
                (let ((all (expt kinds count)))
                  (list-tabulate (min all 625) (lambda (i) (cons (modulo (* i 1000003) all) count)))))
              (iota 6)))

(define (probe name procedure)
  (let ((fault (any (lambda (call)
                      (let ((said (and (%accepts? procedure (cdr call))
                                       (complaint name procedure
                                                  (arguments-numbered (car call) (cdr call))))))
                        (and said (list (arguments-numbered (car call) (cdr call)) said))))
                    calls)))
    (expect (not fault) name fault)))

(define seen (make-hash-table eq?))

(for-each (lambda (library)
            (let ((scope (environment (car library))))
              (for-each (lambda (name)
                          (let ((value (guard (syntax (#t #f)) (eval name scope))))
                            (when (and (procedure? value)
                                       (not (memq name left-out))
                                       (not (hash-table-exists? seen value)))
                              (hash-table-set! seen value #t)
                              (probe name value))))
                        (cdr library))))
          (remove (lambda (library) (equal? (car library) '(junco unsafe))) (declared-libraries)))

(finish)
