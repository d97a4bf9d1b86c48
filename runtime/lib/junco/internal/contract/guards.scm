;; A guard is a closure that holds a mark, by which `equal?` finds the procedure beneath it. The
;; mark's state is a number for the guard of a type, and for that of a contract the list of checks
;; for the result and then for each argument.

(define mark-type (%guard-type))

(define (mark-original mark) (%record-ref mark 1))
(define (mark-state mark) (%record-ref mark 2))

;; What `wrap` returns must reach the original through the mark, and so capture it.
(define (make-guard original state wrap)
  (let* ((mark (%record mark-type #f original state))
         (guard (wrap mark)))
    (%record-set! mark 0 guard)
    guard))

(define (checks-for c positive negative whole)
  (if (eq? c any/c)
      '()
      (list (make-check c positive negative
                        (if (procedure? c)
                            (lambda (value)
                              (if (c value) value (violate c value positive negative whole)))
                            (lambda (value) (attach c value positive negative whole)))))))

(define (guard-procedure arrow procedure positive negative whole)
  (let* ((parts (reverse (contract-parts arrow)))
         (result (checks-for (car parts) positive negative whole))
         (arguments (map (lambda (c) (checks-for c negative positive whole)) (reverse (cdr parts))))
         (mark (%guard-mark procedure))
         (inner (and mark (mark-state mark))))
    (if (and (pair? inner) (all? mergeable? inner))
        (let ((merged (cons (merge-checks (car inner) result)
                            (map merge-checks arguments (cdr inner)))))
          (if (all? (lambda (same?) same?) (map same-checks? merged inner))
              procedure
              (guard-with (mark-original mark) merged)))
        (guard-with procedure (cons result arguments)))))

(define-syntax call-guarded
  (syntax-rules ()
    ((_ checks call)
     (if (null? checks) call (checking-result checks (value call) (run-checks checks value))))))

(define (guard-with original state)
  (define result (car state))
  (define-syntax fixed
    (syntax-rules ()
      ((_ mark (argument checks position) ...)
       (let ((checks (list-ref state position)) ...)
         (lambda (argument ...)
           (let* ((argument (run-checks checks argument)) ...)
             (call-guarded result ((mark-original mark) argument ...))))))))
  (make-guard original state
              (lambda (mark)
                (case (length (cdr state))
                  ((0) (fixed mark))
                  ((1) (fixed mark (a as 1)))
                  ((2) (fixed mark (a as 1) (b bs 2)))
                  ((3) (fixed mark (a as 1) (b bs 2) (c cs 3)))
                  ((4) (fixed mark (a as 1) (b bs 2) (c cs 3) (d ds 4)))
                  (else
                   (lambda arguments
                     (unless (= (length arguments) (length (cdr state)))
                       (%fail 'protect "as many arguments as the contract has" arguments))
                     (let ((arguments (map run-checks (cdr state) arguments)))
                       (call-guarded result (apply (mark-original mark) arguments)))))))))
