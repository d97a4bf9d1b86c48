(define-library (junco base)
  (export box unbox set-box! box? inl inr inl? inr? sum-value void assert time)
  (import (scheme base) (scheme time) (scheme write) (srfi 111) (only (junco primitives) %fail))
  (begin
    (define-record-type <inl> (inl value) inl? (value inl-value))
    (define-record-type <inr> (inr value) inr? (value inr-value))

    (define (sum-value sum)
      (cond ((inl? sum) (inl-value sum))
            ((inr? sum) (inr-value sum))
            (else (%fail 'sum-value "a sum" sum))))

    (define void
      (lambda ignored (if #f #f)))

    (define-syntax assert
      (syntax-rules ()
        ((_ test) (or test (error "assertion failed:" 'test)))
        ((_ test message irritant ...) (or test (error message irritant ...)))
        ((_ . other) (syntax-error "assert: expected (assert test) or (assert test message ...)"))))

    (define (call-timed thunk)
      (let* ((start (current-jiffy))
             (result (thunk))
             (microseconds (quotient (* (- (current-jiffy) start) 1000000) (jiffies-per-second)))
             (port (current-error-port)))
        (write-string "time: " port)
        (write (/ microseconds 1000.0) port)
        (write-string " ms\n" port)
        result))

    (define-syntax time
      (syntax-rules ()
        ((_ expression) (call-timed (lambda () expression)))
        ((_ . other) (syntax-error "time: expected one expression"))))))
