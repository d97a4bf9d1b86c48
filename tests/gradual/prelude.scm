;; Typed code shows each of its variables to `witness`, which knows nothing of the checker.
(define-syntax witness
  (syntax-rules ()
    ((_ type x) (untyped (begin (unless (has-shape? type x) (display "UNSOUND ") (write type)) #f)))))

(define (has-shape? type x)
  (case (if (pair? type) (car type) type)
    ((Integer) (exact-integer? x))
    ((Float) (and (real? x) (inexact? x)))
    ((String) (string? x))
    ((Boolean) (boolean? x))
    ((False) (not x))
    ((point) (point? x))
    ((U) (or (has-shape? (cadr type) x) (has-shape? (car (cddr type)) x)))
    ((Listof) (or (pair? x) (null? x)))
    ((Pairof) (pair? x))
    ((Vectorof) (vector? x))
    ((Boxof) (box? x))
    (else (procedure? x))))

(define-syntax report
  (syntax-rules ()
    ((_ call)
     (begin (write (guard (e ((contract-violation? e) (list 'blamed (contract-violation-blamed e)))
                             ((error-object? e) (list 'failed (error-object-message e))))
                     call))
            (newline)))))
