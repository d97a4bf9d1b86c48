;; What the VM itself needs from Scheme (src/vm/kernel.rs).
(define-library (junco internal host)
  (export %raise-failure current-wind handlers winding unwind call-apart raise
          make-host-procedure %define-function %define-value)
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
        ((_ name number type ...) (define-exported name (type ...) (%request 'host-value number)))))

    (define-syntax %define-function
      (syntax-rules ()
        ((_ name number type ...)
         (define-exported name (type ...)
           (let ((function (%request 'host-value number))) (calling name function))))))))
