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

    ;; Any C function may call a callback that it was given earlier. So while one lives, the VM makes
    ;; every call, with the Scheme stack at rest.
    (define callbacks-may-live #f)

    (define (find-function library name argument-types result-type)
      (check 'foreign-procedure library? "a foreign library" library)
      (%foreign-procedure (library-handle library) name argument-types result-type))

    ;; The VM also says what is wrong with a call's arguments.
    (define (caller-through-vm function)
      (define (c-function . arguments)
        (set! callbacks-may-live (%has-callbacks?))
        (%request 'call-c function arguments))
      c-function)

    ;; Makes a parameter for each type, and then the procedure. Each use of it has code of its own, so
    ;; that the optimiser knows the types. It leaves no frame in a failed call, whose error is then the
    ;; caller's.
    (define-syntax caller
      (syntax-rules ()
        ((_ function types (first . others) (parameter ...))
         (caller function types others (parameter ... next)))
        ((_ function types () (parameter ...))
         (let ((through-vm (caller-through-vm function)))
           (define c-function
             (case-lambda
               ((parameter ...)
                (if callbacks-may-live
                    (through-vm parameter ...)
                    (let ((result (%call-c function 'types (vector parameter ...))))
                      (if (eq? result (%absent)) (through-vm parameter ...) result))))
               (arguments (%apply through-vm arguments))))
           c-function))))

    (define-syntax foreign-procedure
      (syntax-rules ()
        ((_ library name (type ...) result)
         (let ((function (find-function library name '(type ...) 'result)))
           (caller function (result type ...) (type ...) ())))
        ((_ . other)
         (syntax-error
           "foreign-procedure: expected (foreign-procedure library name (type ...) type)"))))

    (define (make-foreign-callback procedure argument-types result-type)
      (define (attempt)
        (set! callbacks-may-live #t)
        (%foreign-callback procedure argument-types result-type))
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
