;; `cut` and `cute`. The slot markers are matched by name, as they have no binding.
(define-library (srfi 26)
  (export cut cute)
  (import (junco primitives) (junco internal syntax) (only (junco internal control) apply))
  (begin
    (define-syntax cut
      (syntax-rules ()
        ((_ first . rest) (fill-slots #f () () () first . rest))
        ((_ . other) (syntax-error "cut: expected a procedure and its arguments"))))

    (define-syntax cute
      (syntax-rules ()
        ((_ first . rest) (fill-slots #t () () () first . rest))
        ((_ . other) (syntax-error "cute: expected a procedure and its arguments"))))

    ;; The flag says whether expressions are evaluated once, ahead of the calls.
    (define-syntax fill-slots
      (syntax-rules (<> <...>)
        ((_ once? bindings formals (part ...))
         (let bindings (lambda formals ((begin part) ...))))
        ((_ once? bindings (formal ...) (part ...) <...>)
         (let bindings (lambda (formal ... . more) (apply part ... more))))
        ((_ once? bindings formals call <...> . rest)
         (syntax-error "cut: <...> must come last"))
        ((_ once? bindings (formal ...) (part ...) <> . rest)
         (fill-slots once? bindings (formal ... slot) (part ... slot) . rest))
        ((_ #f bindings formals (part ...) expression . rest)
         (fill-slots #f bindings formals (part ... expression) . rest))
        ((_ #t (binding ...) formals (part ...) expression . rest)
         (fill-slots #t (binding ... (value expression)) formals (part ... value) . rest))))))
