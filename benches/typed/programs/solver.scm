;; benches/programs/late/solver.scm inside `typed`, with signatures and no other change.
(import (scheme base) (scheme process-context) (scheme write) (junco types))

(define argument
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 1100 (string->number (car arguments)))))

(typed
  (define size : Integer (untyped argument))

  (define-type Truth (U 'true 'false 'unknown))
  (define-type Clause (Vectorof Integer))

  (define seed 1)
  (: random-below (-> Integer Integer))
  (define (random-below limit)
    (set! seed (modulo (* seed 48271) 2147483647))
    (modulo seed limit))

  (define variables 75)

  ;; Literal 2v is variable v, and 2v + 1 is its negation. A clause is a vector of literals, of which
  ;; the first two are watched.
  (: negate (-> Integer Integer))
  (define (negate literal) (if (even? literal) (+ literal 1) (- literal 1)))

  (define-record-type solver
    (new-solver truth watchers weights trail decisions)
    solver?
    ([truth : (Vectorof Truth)] solver-truth)
    ([watchers : (Vectorof (Listof Clause))] solver-watchers)
    ([weights : (Vectorof Integer)] solver-weights)
    ([trail : (Listof Integer)] solver-trail set-solver-trail!)
    ([decisions : Integer] solver-decisions set-solver-decisions!))

  (: update! (All (a) (-> (Vectorof a) Integer (-> a a) Void)))
  (define (update! table index change)
    (vector-set! table index (change (vector-ref table index))))

  (: watch! (-> solver Integer Clause Void))
  (define (watch! solver literal clause)
    (update! (solver-watchers solver) literal (lambda (clauses) (cons clause clauses))))

  (: bump! (-> solver Clause Void))
  (define (bump! solver clause)
    (vector-for-each
      (lambda (literal) (update! (solver-weights solver) literal (lambda (weight) (+ weight 1))))
      clause))

  (: make-solver (-> (Listof Clause) solver))
  (define (make-solver clauses)
    (let* ((literals (* 2 variables))
           (solver (new-solver (make-vector literals 'unknown) (make-vector literals '())
                               (make-vector literals 0) '() 0)))
      (for-each (lambda (clause)
                  (watch! solver (vector-ref clause 0) clause)
                  (watch! solver (vector-ref clause 1) clause)
                  (bump! solver clause))
                clauses)
      solver))

  (: truth (-> solver Integer Truth))
  (define (truth solver literal) (vector-ref (solver-truth solver) literal))

  (: set-truth! (-> solver Integer Truth Truth Void))
  (define (set-truth! solver literal value opposite)
    (vector-set! (solver-truth solver) literal value)
    (vector-set! (solver-truth solver) (negate literal) opposite))

  (: undo! (-> solver (Listof Integer) Void))
  (define (undo! solver trail)
    (do ((rest (solver-trail solver) (cdr rest))) ((eq? rest trail) (set-solver-trail! solver trail))
      (set-truth! solver (car rest) 'unknown 'unknown)))

  (: exchange! (-> Clause Integer Integer Void))
  (define (exchange! clause i j)
    (let ((literal (vector-ref clause i)))
      (vector-set! clause i (vector-ref clause j))
      (vector-set! clause j literal)))

  (: find-unfalsified (-> solver Clause (Option Integer)))
  (define (find-unfalsified solver clause)
    (let loop ((i 2))
      (cond ((= i (vector-length clause)) #f)
            ((eq? (truth solver (vector-ref clause i)) 'false) (loop (+ i 1)))
            (else i))))

  ;; Makes a literal true, with all that follows. Gives #f on a conflict.
  (: assume! (-> solver Integer Boolean))
  (define (assume! solver literal)
    (case (truth solver literal)
      ((true) #t)
      ((false) #f)
      (else
       (set-truth! solver literal 'true 'false)
       (set-solver-trail! solver (cons literal (solver-trail solver)))
       (let* ((falsified (negate literal)) (clauses (vector-ref (solver-watchers solver) falsified)))
         (vector-set! (solver-watchers solver) falsified '())
         (let visit ((clauses clauses) (consistent #t))
           (if (null? clauses)
               consistent
               (let ((clause (car clauses)))
                 (when (= (vector-ref clause 0) falsified) (exchange! clause 0 1))
                 (cond ((and consistent (find-unfalsified solver clause))
                        => (lambda (i)
                             (exchange! clause 1 i)
                             (watch! solver (vector-ref clause 1) clause)
                             (visit (cdr clauses) #t)))
                       (else
                        (watch! solver falsified clause)
                        (visit (cdr clauses)
                               (and consistent
                                    (or (assume! solver (vector-ref clause 0))
                                        (begin (bump! solver clause) #f)))))))))))))

  (: heaviest-unknown (-> solver (Option Integer)))
  (define (heaviest-unknown solver)
    (let ((weights (solver-weights solver)))
      (do ((literal 0 (+ literal 1))
           (best #f (if (and (eq? (truth solver literal) 'unknown)
                             (or (not best) (> (vector-ref weights literal) (vector-ref weights best))))
                        literal
                        best)))
          ((= literal (vector-length weights)) best))))

  (: satisfy! (-> solver Boolean))
  (define (satisfy! solver)
    (: try (-> Integer Boolean))
    (define (try literal)
      (let ((trail (solver-trail solver)))
        (set-solver-decisions! solver (+ (solver-decisions solver) 1))
        (or (and (assume! solver literal) (satisfy! solver))
            (begin (undo! solver trail) #f))))
    (let ((literal (heaviest-unknown solver)))
      (or (not literal) (try literal) (try (negate literal)))))

  (: random-clause (-> Clause))
  (define (random-clause)
    (let loop ((literals '()))
      (if (= (length literals) 3)
          (list->vector literals)
          (let ((literal (random-below (* 2 variables))))
            (loop (if (or (memv literal literals) (memv (negate literal) literals))
                      literals
                      (cons literal literals)))))))

  (: random-formula (-> (Listof Clause)))
  (define (random-formula)
    (do ((i 0 (+ i 1)) (clauses '() (cons (random-clause) clauses)))
        ((= i (quotient (* variables 43) 10)) clauses)))

  (let loop ((left size) (satisfiable 0) (decisions 0))
    (if (= left 0)
        (write (list satisfiable decisions))
        (let* ((solver (make-solver (random-formula))) (found (satisfy! solver)))
          (loop (- left 1) (+ satisfiable (if found 1 0)) (+ decisions (solver-decisions solver))))))
  (newline))
