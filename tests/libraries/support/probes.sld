;; What the test of bad arguments must know of the libraries that have types of their own, or that
;; act on the world.
(define-library (support probes)
  (export samples-for unfit-to-try? prelude-last)
  (import (scheme base) (srfi 1) (srfi 14) (srfi 19) (srfi 41) (srfi 106) (srfi 113) (srfi 115)
          (srfi 117) (srfi 125) (srfi 128) (srfi 146) (srfi 146 hash) (srfi 170))
  (begin
    (define-syntax with-common-samples
      (syntax-rules ()
        ((_ procedure sample ...)
         (vector (lambda () 0) (lambda () 2) (lambda () -1) (lambda () (expt 2 70)) (lambda () 1.5)
                 (lambda () 'a) (lambda () #f) (lambda () (string #\a #\b)) (lambda () (list 1 2))
                 (lambda () (circular-list 1)) (lambda () procedure) (lambda () sample) ...))))

    (define (one . arguments) 1)

    ;; As a generator, this one ends.
    (define (nothing . arguments) (eof-object))

    (define default (make-default-comparator))

    (define (closed-socket)
      (let ((socket (make-server-socket "0"))) (socket-close socket) socket))

    ;; Thunks that make arguments, or #f if the general ones will do.
    (define (samples-for library)
      (case (and (eq? (car library) 'srfi) (cadr library))
        ((13 130) (with-common-samples one #\λ (char-set #\a) "" (vector -1 0)))
        ((14) (with-common-samples one #\λ (char-set #\a) '()))
        ((19) (with-common-samples one +nan.0 'time-utc (current-time) (current-date)
                                   (make-time time-tai 0 0) (make-time time-duration 0 1)))
        ((41) (with-common-samples one stream-null (stream 1 2)))
        ((106) (with-common-samples one (bytevector 1) (closed-socket)))
        ((113) (with-common-samples one default (set default 1) (bag default 1 1)))
        ((115) (with-common-samples one '(* any) (char-set #\a) (regexp-search '($ "a") "a")))
        ((117) (with-common-samples one '() (list-queue) (list-queue 1)))
        ((125) (with-common-samples one '() default (hash-table default 1 2)))
        ((128) (with-common-samples one #\λ default (make-comparator one one #f #f)))
        ((146) (with-common-samples one '() default (mapping default 1 2) (hashmap default 1 2)))
        ((158) (with-common-samples nothing (vector 1 2) (bytevector 1)))
        ((170) (with-common-samples one textual-input (file-info "." #t) (open-input-string "")))
        ((180) (with-common-samples nothing (open-input-string "[") (open-output-string)))
        (else #f)))

    ;; With a good first argument, these would reach another host or program, or change what later
    ;; calls see.
    (define outward
      '(make-client-socket make-server-socket run-process open-process create-fifo create-directory
        create-symlink create-hard-link create-temp-file call-with-temporary-filename fd->port nice
        set-current-directory! set-umask! set-file-mode set-file-owner comparator-register-default!
        :-dispatch-set! json-nesting-depth-limit json-number-of-character-limit temp-file-prefix))

    (define (unfit-to-try? name arguments)
      (and (memq name outward)
           (or (null? arguments)
               (any (lambda (good?) (good? (car arguments)))
                    (list string? real? procedure? comparator?)))))

    ;; The prelude gathers the procedures of other libraries, which have better samples for them.
    (define (prelude-last libraries)
      (call-with-values
          (lambda ()
            (partition (lambda (library) (not (equal? (car library) '(junco prelude)))) libraries))
        append))))
