;; Evaluation, which the VM carries out on request (src/vm/requests.rs).
(define-library (junco internal eval)
  (export environment eval interaction-environment load load-relative)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (only (junco internal control) error make-parameter parameterize))
  (begin
    (define-record-type environment
      (make-environment %number)
      environment?
      (%number environment-number))

    (define (number-of who environment)
      (check who environment? "an environment" environment)
      (environment-number environment))

    (define (environment . import-sets)
      (let ((number+start (%evaluate 'environment import-sets)))
        ((cdr number+start))
        (make-environment (car number+start))))

    (define latest #f)

    (define (interaction-environment)
      (let ((number (%interact 'interaction-environment)))
        (unless (and latest (= number (environment-number latest)))
          (set! latest (make-environment number)))
        latest))

    (define eval
      (case-lambda
        ((datum) (eval datum (interaction-environment)))
        ((datum environment) ((%evaluate 'expand datum (number-of 'eval environment))))))

    ;; A file that loads itself would fill the memory with code long before it filled the stack.
    (define deepest-load 1000)
    (define load-depth (make-parameter 0))
    (define loading (make-parameter #f))

    ;; A file runs in parts, since it may use macros from the files that it loads itself.
    (define (run-parts source number)
      (let ((part (%evaluate 'next-part source number)))
        (when part
          (part)
          (run-parts source number))))

    (define load
      (case-lambda
        ((name) (load name (interaction-environment)))
        ((name environment)
         (check 'load string? "a string" name)
         (when (= (load-depth) deepest-load)
           (error "load: nested too deeply, as when a file loads itself:" name))
         (let ((number (number-of 'load environment)))
           (parameterize ((load-depth (+ (load-depth) 1)) (loading (%request 'locate name)))
             (run-parts (%request 'open-source name) number))))))

    ;; Looks beside the file that is being loaded, or else beside the program.
    (define (load-relative name)
      (check 'load-relative string? "a string" name)
      (load (%request 'locate name (loading))))))
