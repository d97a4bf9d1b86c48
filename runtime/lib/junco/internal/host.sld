;; What the VM itself needs from Scheme (src/vm/kernel.rs).
(define-library (junco internal host)
  (export %raise-failure current-wind handlers winding unwind call-apart raise
          make-host-procedure %define-function %define-value %define-host-type)
  (import (junco primitives) (junco internal syntax) (junco internal control))
  (begin
    ;; A request that starts with a Rust function is a call of it.
    (define-syntax calling
      (syntax-rules ()
        ((_ name function)
         (let ()
           (define name
             (case-lambda
               (() (%request function))
               ((a) (%request function a))
               ((a b) (%request function a b))
               ((a b c) (%request function a b c))
               ((a b c d) (%request function a b c d))
               (arguments (%apply %request (cons function arguments)))))
           name))))

    (define (make-host-procedure function) (calling host-procedure function))

    ;; The definitions in a host's library (vm/src/library.rs), which gives each value a number.
    (define-syntax define-exported
      (syntax-rules ()
        ((_ name () value) (define name value))
        ((_ name (type) value) (begin (define unchecked value) (define name : type unchecked)))))

    (define-syntax %define-value
      (syntax-rules ()
        ((_ variable name number type ...)
         (define-exported variable (type ...) (%request 'host-value number)))))

    ;; The VM makes the records, and learns their type from a sample.
    (define-syntax %define-host-type
      (syntax-rules ()
        ((_ name predicate)
         (begin (define-record-type name (make %lent) predicate (%lent lent))
                (%request 'host-type (make #f))))))

    (define-syntax %define-function
      (syntax-rules ()
        ((_ variable name number type ...)
         (define-exported variable (type ...)
           (let ((function (%request 'host-value number))) (calling name function))))))))
