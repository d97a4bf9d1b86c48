;; Folding, unfolding and mapping.

;; Defines a procedure of `f`, some parameters and one or more lists, which loops over the lists.
;; In `at-elements`, `(call extra ...)` applies `f` to the current elements and then the extras,
;; `(last?)` tells whether a list ends here, and `next` is as in `walk`.
(define-syntax define-traversal
  (syntax-rules ()
    ((_ (name f parameter ...) (next call last?) variables at-elements at-end)
     (define name
       (case-lambda
         ((f parameter ... items)
          (check-procedure 'name f)
          (walk 'name next (rest items) variables
            (let-syntax ((call (syntax-rules () ((_ . extras) (f (car rest) . extras))))
                         (last? (syntax-rules () ((_) (null? (cdr rest))))))
              at-elements)
            at-end))
         ((f parameter ... as bs)
          (check-procedure 'name f)
          (walk-two 'name next (a as) (b bs) variables
            (let-syntax ((call (syntax-rules () ((_ . extras) (f (car a) (car b) . extras))))
                         (last? (syntax-rules () ((_) (or (null? (cdr a)) (null? (cdr b)))))))
              at-elements)
            at-end))
         ((f parameter ... items . others)
          (check-procedure 'name f)
          (walk* 'name next (heads rests (cons items others)) variables
            (let-syntax ((call (syntax-rules ()
                                 ((_) (%apply f heads))
                                 ((_ . extras) (%apply f (append heads (list . extras))))))
                         (last? (syntax-rules () ((_) (memq '() (cdrs rests))))))
              at-elements)
            at-end)))))))

(define-traversal (fold combine initial) (next call last?) ((result initial))
  (next (call result))
  result)

(define-traversal (count holds?) (next call last?) ((total 0))
  (next (if (call) (+ total 1) total))
  total)

(define-traversal (filter-map f) (next call last?) ((results '()))
  (let ((result (call))) (next (if result (cons result results) results)))
  (reverse-results results))

(define-traversal (map-in-order f) (next call last?) ((results '()))
  (next (cons (call) results))
  (reverse-results results))

(define-traversal (append-map f) (next call last?) ((parts '()))
  (next (cons (call) parts))
  (append-backwards 'append-map parts))

(define-traversal (append-map! f) (next call last?) ((parts '()))
  (next (cons (call) parts))
  (link-all 'append-map! (reverse-results parts)))

(define (map! f items . others)
  (check-procedure 'map! f)
  (if (null? others)
      (walk 'map! next (rest items) () (begin (set-car! rest (f (car rest))) (next)) items)
      (walk* 'map! next (heads rests (cons items others)) ()
        (begin (set-car! (car rests) (%apply f heads)) (next))
        items)))

(define (fold-rows combine initial rows)
  (fold (lambda (row result) (%apply combine (append row (list result)))) initial rows))

(define fold-right
  (case-lambda
    ((combine initial items)
     (check-procedure 'fold-right combine)
     (fold combine initial (reverse-onto 'fold-right items '())))
    ((combine initial items . others)
     (check-procedure 'fold-right combine)
     (walk* 'fold-right next (heads rests (cons items others)) ((rows '()))
       (next (cons heads rows))
       (fold-rows combine initial rows)))))

;; For each position, from the last to the first, the lists' pairs there.
(define (tails-backwards who f lists)
  (check-procedure who f)
  (walk* who next (heads rests lists) ((rows '())) (next (cons rests rows)) rows))

(define (pair-fold combine initial items . others)
  (fold-rows combine initial
             (reverse-results (tails-backwards 'pair-fold combine (cons items others)))))

(define (pair-fold-right combine initial items . others)
  (fold-rows combine initial (tails-backwards 'pair-fold-right combine (cons items others))))

(define (pair-for-each f items . others)
  (for-each (lambda (row) (%apply f row))
            (reverse-results (tails-backwards 'pair-for-each f (cons items others)))))

(define (combine-all who combine identity items)
  (check-procedure who combine)
  (cond ((pair? items)
         (walk who next (rest (cdr items)) ((result (car items)))
           (next (combine (car rest) result))
           result))
        ((null? items) identity)
        (else (%fail who "a list" items))))

(define (reduce combine identity items) (combine-all 'reduce combine identity items))

(define (reduce-right combine identity items)
  (combine-all 'reduce-right combine identity (reverse-onto 'reduce-right items '())))

(define-syntax unfold-onto
  (syntax-rules ()
    ((_ who (stop? element successor seed) (results initial) at-end)
     (begin (check-procedure who stop?)
            (check-procedure who element)
            (check-procedure who successor)
            (do ((results initial (cons (element seed) results)) (seed seed (successor seed)))
                ((stop? seed) at-end))))))

(define unfold
  (case-lambda
    ((stop? element successor seed) (unfold stop? element successor seed (lambda (seed) '())))
    ((stop? element successor seed make-tail)
     (check-procedure 'unfold make-tail)
     (unfold-onto 'unfold (stop? element successor seed) (results '())
       (reverse-onto 'unfold results (make-tail seed))))))

(define unfold-right
  (case-lambda
    ((stop? element successor seed) (unfold-right stop? element successor seed '()))
    ((stop? element successor seed tail)
     (unfold-onto 'unfold-right (stop? element successor seed) (results tail) results))))
