;; Calls of C functions, callbacks, and memory outside the heap (runtime/src/foreign).
(define-library (junco foreign)
  (export foreign-library foreign-procedure foreign-callback
          foreign-ref foreign-set! foreign-alloc foreign-free foreign-errno)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (only (junco internal lists) length) (only (junco internal control) error))
  (begin
    (define-record-type foreign-library
      (make-library name %handle)
      library?
      (name library-name)
      (%handle library-handle))

    (define (foreign-library name)
      (make-library name (%foreign-library name)))

    ;; Any C function may call a callback that it was given earlier. So while one lives, the
    ;; primitives decline, and the VM makes the call with the Scheme stack at rest.
    (define-syntax or-through-vm
      (syntax-rules ()
        ((_ direct function arguments)
         (let ((result direct))
           (if (eq? result (%absent)) (%request 'call-c function arguments) result)))))

    (define-syntax caller
      (syntax-rules ()
        ((_ function argument ...)
         (let ()
           (define (c-function argument ...)
             (or-through-vm (%call-c function argument ...) function (list argument ...)))
           c-function))))

    (define (make-foreign-procedure library name argument-types result-type)
      (check 'foreign-procedure library? "a foreign library" library)
      (let ((function (%foreign-procedure (library-handle library) name argument-types result-type))
            (count (length argument-types)))
        (define (c-function . arguments)
          (or-through-vm (%apply-c function arguments) function arguments))
        (cond ((= count 0) (caller function))
              ((= count 1) (caller function a))
              ((= count 2) (caller function a b))
              ((= count 3) (caller function a b c))
              ((= count 4) (caller function a b c d))
              (else c-function))))

    (define-syntax foreign-procedure
      (syntax-rules ()
        ((_ library name (type ...) result)
         (make-foreign-procedure library name '(type ...) 'result))
        ((_ . other)
         (syntax-error
           "foreign-procedure: expected (foreign-procedure library name (type ...) type)"))))

    (define (make-foreign-callback procedure argument-types result-type)
      (define (attempt) (%foreign-callback procedure argument-types result-type))
      (check-procedure 'foreign-callback procedure)
      (unless (%accepts? procedure (length argument-types))
        (%fail 'foreign-callback "a procedure with a parameter for each type" procedure))
      (or (attempt)
          (begin (%collect #t) (attempt))
          (error "foreign-callback: too many callbacks are alive")))

    (define-syntax foreign-callback
      (syntax-rules ()
        ((_ procedure (type ...) result)
         (make-foreign-callback procedure '(type ...) 'result))
        ((_ . other)
         (syntax-error
           "foreign-callback: expected (foreign-callback procedure (type ...) type)"))))))
