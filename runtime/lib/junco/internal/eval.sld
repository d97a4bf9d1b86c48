;; Evaluation, which the VM carries out on request (src/vm/requests.rs).
(define-library (junco internal eval)
  (export environment eval interaction-environment load load-relative)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (only (junco internal control) error make-parameter parameterize))
  (begin
    (define-record-type environment
      (make-environment %key)
      environment?
      ;; The environment's variables live as long as this does.
      (%key environment-key))

    (define (key-of who environment)
      (check who environment? "an environment" environment)
      (environment-key environment))

    (define (environment . import-sets)
      (let ((key+start (%evaluate 'environment import-sets)))
        ((cdr key+start))
        (make-environment (car key+start))))

    (define latest #f)

    ;; The VM gives back the key that it is shown, if that is still the right one.
    (define (interaction-environment)
      (let* ((known (and latest (environment-key latest)))
             (key (%interact 'interaction-environment known)))
        (unless (eq? key known) (set! latest (make-environment key)))
        latest))

    (define eval
      (case-lambda
        ((datum) (eval datum (interaction-environment)))
        ((datum environment) ((%evaluate 'expand datum (key-of 'eval environment))))))

    ;; A file that loads itself would fill the memory with code long before it filled the stack.
    (define deepest-load 1000)
    (define load-depth (make-parameter 0))
    (define loading (make-parameter #f))

    ;; A file runs in parts, since it may use macros from the files that it loads itself.
    (define (run-parts source key)
      (let ((part (%evaluate 'next-part source key)))
        (when part
          (part)
          (run-parts source key))))

    (define load
      (case-lambda
        ((name) (load name (interaction-environment)))
        ((name environment)
         (check 'load string? "a string" name)
         (when (= (load-depth) deepest-load)
           (error "load: nested too deeply, as when a file loads itself:" name))
         (let ((key (key-of 'load environment)))
           (parameterize ((load-depth (+ (load-depth) 1)) (loading (%request 'locate name)))
             (run-parts (%request 'open-source name) key))))))

    ;; Looks beside the file that is being loaded, or else beside the program.
    (define (load-relative name)
      (check 'load-relative string? "a string" name)
      (load (%request 'locate name (loading))))))
