;; Compiles a small functional language to closures, and runs programs in it.
(import (scheme base) (scheme cxr) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 52 (string->number (car arguments)))))

;; A frame is a vector whose first slot is the frame around it.
(define (locate name scopes)
  (let outward ((scopes scopes) (depth 0))
    (and (pair? scopes)
         (let along ((names (car scopes)) (slot 1))
           (cond ((null? names) (outward (cdr scopes) (+ depth 1)))
                 ((eq? (car names) name) (cons depth slot))
                 (else (along (cdr names) (+ slot 1))))))))

(define (ancestor frame depth)
  (if (= depth 0) frame (ancestor (vector-ref frame 0) (- depth 1))))

(define globals
  (list (cons '+ +) (cons '- -) (cons '* *) (cons '< <) (cons '= =) (cons 'modulo modulo)
        (cons 'cons cons) (cons 'head car) (cons 'tail cdr) (cons 'empty? null?)
        (cons 'empty '())))

(define (global-entry name)
  (or (assq name globals)
      (let ((entry (cons name 'undefined)))
        (set! globals (cons entry globals))
        entry)))

(define (compile expression scopes)
  (cond ((symbol? expression) (compile-reference expression scopes))
        ((not (pair? expression)) (lambda (frame) expression))
        (else
         (case (car expression)
           ((if) (apply compile-if scopes (cdr expression)))
           ((fun) (compile-function (cadr expression) (caddr expression) scopes))
           ((let) (compile `((fun ,(map car (cadr expression)) ,(caddr expression))
                             ,@(map cadr (cadr expression)))
                           scopes))
           ((do) (compile-sequence (cdr expression) scopes))
           ((assign) (compile-assignment (cadr expression) (caddr expression) scopes))
           (else (compile-call expression scopes))))))

(define (compile-reference name scopes)
  (let ((place (locate name scopes)))
    (if place
        (let ((depth (car place)) (slot (cdr place)))
          (case depth
            ((0) (lambda (frame) (vector-ref frame slot)))
            ((1) (lambda (frame) (vector-ref (vector-ref frame 0) slot)))
            (else (lambda (frame) (vector-ref (ancestor frame depth) slot)))))
        (let ((entry (global-entry name)))
          (lambda (frame) (cdr entry))))))

(define (compile-assignment name expression scopes)
  (let ((place (locate name scopes)) (value (compile expression scopes)))
    (if place
        (lambda (frame) (vector-set! (ancestor frame (car place)) (cdr place) (value frame)))
        (let ((entry (global-entry name)))
          (lambda (frame) (set-cdr! entry (value frame)))))))

(define (compile-if scopes test then otherwise)
  (let ((test (compile test scopes))
        (then (compile then scopes))
        (otherwise (compile otherwise scopes)))
    (lambda (frame) (if (test frame) (then frame) (otherwise frame)))))

(define (compile-sequence expressions scopes)
  (let ((first (compile (car expressions) scopes)))
    (if (null? (cdr expressions))
        first
        (let ((rest (compile-sequence (cdr expressions) scopes)))
          (lambda (frame) (first frame) (rest frame))))))

(define (compile-function parameters expression scopes)
  (let ((body (compile expression (cons parameters scopes))))
    (case (length parameters)
      ((0) (lambda (frame) (lambda () (body (vector frame)))))
      ((1) (lambda (frame) (lambda (a) (body (vector frame a)))))
      ((2) (lambda (frame) (lambda (a b) (body (vector frame a b)))))
      (else (lambda (frame) (lambda arguments (body (list->vector (cons frame arguments)))))))))

(define (compile-call expression scopes)
  (let* ((parts (map (lambda (part) (compile part scopes)) expression))
         (f (car parts))
         (operands (cdr parts)))
    (case (length operands)
      ((0) (lambda (frame) ((f frame))))
      ((1) (let ((a (car operands)))
             (lambda (frame) ((f frame) (a frame)))))
      ((2) (let ((a (car operands)) (b (cadr operands)))
             (lambda (frame) ((f frame) (a frame) (b frame)))))
      (else (lambda (frame)
              (apply (f frame) (map (lambda (operand) (operand frame)) operands)))))))

(define (evaluate expression) ((compile expression '()) #f))

(for-each
  evaluate
  '((assign fold (fun (f total items)
                   (if (empty? items) total (fold f (f total (head items)) (tail items)))))
    (assign randoms (fun (count seed)
                      (if (= count 0)
                          empty
                          (cons seed (randoms (- count 1) (modulo (* seed 75) 65537))))))
    (assign insert (fun (items x)
                     (if (empty? items)
                         (cons x empty)
                         (if (< x (head items))
                             (cons x items)
                             (cons (head items) (insert (tail items) x))))))
    (assign paths (fun (x y)
                    (if (= (* x y) 0) 1 (+ (paths (- x 1) y) (paths x (- y 1))))))
    (assign counter (fun (step) (let ((n 0)) (fun () (do (assign n (+ n step)) n)))))
    (assign repeat (fun (count action)
                     (if (= count 1) (action) (do (action) (repeat (- count 1) action)))))))

(define (workload round)
  (evaluate `(+ (+ (paths 10 9) (repeat 100000 (counter ,round)))
                (fold (fun (hash x) (modulo (+ (* hash 31) x) 1000003))
                      0
                      (fold insert empty (randoms 600 ,(+ round 1)))))))

(do ((round 0 (+ round 1)) (total 0 (+ total (workload round))))
    ((= round size) (write total) (newline)))
