;; Turns qualifiers into nested loops, which carry the result in a loop variable.
;;
;; A generator `(name (macro operand ...) variable argument ...)` expands into a use of `macro` with
;; a loop as its last operand. A loop has five lists:
;;
;;   setup       stages that run once
;;   variables   `(name first-value)` for each loop variable
;;   stages      what runs before each round
;;   tests       what must hold after a round, for there to be another
;;   steps       each loop variable's next value
;;
;; A stage is `(let (binding ...) command ...)`, or `(if test)`, which ends the loop unless it
;; holds.

(define-syntax deliver
  (syntax-rules ()
    ((_ (macro operand ...) . loop) (macro operand ... loop))))

(define-syntax run-stages
  (syntax-rules (let if)
    ((_ () inside ended) inside)
    ((_ ((if test) . stages) inside ended) (if test (run-stages stages inside ended) ended))
    ((_ ((let bindings command ...) . stages) inside ended)
     (let bindings command ... (run-stages stages inside ended)))))

;; The value of `result` once `update` has given it a new one for each binding of the qualifiers, or
;; until `done?` holds.
(define-syntax accumulate
  (syntax-rules (nested if not and or begin)
    ((_ result done? () update) update)
    ((_ result done? ((nested inner ...) . more) update)
     (accumulate result done? (inner ... . more) update))
    ((_ result done? ((if test) . more) update)
     (if test (accumulate result done? more update) result))
    ((_ result done? ((not test) . more) update)
     (accumulate result done? ((if (not test)) . more) update))
    ((_ result done? ((and . tests) . more) update)
     (accumulate result done? ((if (and . tests)) . more) update))
    ((_ result done? ((or . tests) . more) update)
     (accumulate result done? ((if (or . tests)) . more) update))
    ((_ result done? ((begin command ...) . more) update)
     (begin command ... (accumulate result done? more update)))
    ((_ result done? ((generator . operands) . more) update)
     (generator (run-loop result done? (accumulate result done? more update)) . operands))
    ((_ result done? (other . more) update)
     (syntax-error "a comprehension expected a generator or a filter, but found" other))))

(define-syntax run-loop
  (syntax-rules ()
    ((_ result done? inside (setup (variable ...) stages (test ...) (step ...)))
     (run-stages setup
                 (let loop (variable ... (result result))
                   (run-stages stages
                               (let ((result inside))
                                 (if (and (not done?) test ...) (loop step ... result) result))
                               result))
                 result))))

(define-syntax :do
  (syntax-rules (let)
    ((_ next variables test steps) (deliver next () variables ((if test)) () steps))
    ((_ next (let . outer) variables before (let . inner) after steps)
     (deliver next ((let . outer)) variables ((if before) (let . inner)) (after) steps))))

(define-syntax :parallel
  (syntax-rules ()
    ((_ next . generators) (join-loops next generators (() () () () ()) (() () () () ())))))

(define-syntax join-loops
  (syntax-rules ()
    ((_ next () ((a ...) ...) ((b ...) ...)) (deliver next (a ... b ...) ...))
    ((_ next ((generator . operands) . more) ((a ...) ...) ((b ...) ...))
     (generator (join-loops next more ((a ... b ...) ...)) . operands))))

(define-syntax :while
  (syntax-rules ()
    ((_ next (generator . operands) test)
     (generator (extend-loop next ((if test)) ()) . operands))))

(define-syntax :until
  (syntax-rules ()
    ((_ next (generator . operands) test)
     (generator (extend-loop next () ((not test))) . operands))))

(define-syntax extend-loop
  (syntax-rules ()
    ((_ next more-stages more-tests (setup variables (stage ...) (test ...) steps))
     (deliver next setup variables (stage ... . more-stages) (test ... . more-tests) steps))))

(define-syntax :generator-proc
  (syntax-rules ()
    ((_ (generator . arguments)) (generator (loop->procedure element) element . arguments))))

(define-syntax loop->procedure
  (syntax-rules ()
    ((_ element (setup ((name first) ...) stages (test ...) (step ...)))
     (run-stages setup
                 (let ((resume #f))
                   (define (finish empty) (set! resume values) empty)
                   (define (visit empty name ...)
                     (run-stages stages
                                 (begin
                                   (set! resume
                                         (lambda (empty)
                                           (if (and test ...)
                                               (visit empty step ...)
                                               (finish empty))))
                                   element)
                                 (finish empty)))
                   (let ((name first) ...)
                     (lambda (empty) (if resume (resume empty) (visit empty name ...)))))
                 values))))
