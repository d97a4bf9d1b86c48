(import (scheme base) (scheme case-lambda) (scheme write) (only (srfi 1) filter) (srfi 4)
        (junco base) (junco contract) (junco types))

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
    ((Natural) (and (exact-integer? x) (>= x 0)))
    ((S32Vector) (s32vector? x))
    ((Option) (or (not x) (has-shape? (cadr type) x)))
    ((Vector) (and (vector? x) (= (vector-length x) 2)))
    ((cell) (cell? x))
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
