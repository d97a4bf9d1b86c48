(define-library (rnrs lists)
  (export find for-all exists filter partition fold-left fold-right remp
          remove remv remq memp member memv memq assp assoc assv assq cons*)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists)
          (only (srfi 1) cons* filter find fold-right partition))
  (begin
    (define (check-same-length who first others)
      (let ((count (%list-length who first)))
        (for-each (lambda (items)
                    (unless (eq? (%list-length who items) count)
                      (%fail who "lists of the same length" items)))
                  others)))

    ;; `join` is `and` or `or`. The last call is a tail call.
    (define-syntax define-quantifier
      (syntax-rules ()
        ((_ name join)
         (define name
           (case-lambda
             ((test items)
              (check-procedure 'name test)
              (walk 'name next (rest items) ()
                (if (null? (cdr rest)) (test (car rest)) (join (test (car rest)) (next)))
                (join)))
             ((test as bs)
              (check-procedure 'name test)
              (walk-two 'name next (a as) (b bs) ()
                (cond ((and (null? (cdr a)) (null? (cdr b))) (test (car a) (car b)))
                      (else (join (test (car a) (car b)) (next))))
                (if (eq? a b) (join) (%fail 'name "lists of the same length" bs))))
             ((test first . others)
              (check-procedure 'name test)
              (check-same-length 'name first others)
              (walk* 'name next (heads rests (cons first others)) ()
                (if (null? (cdr (car rests))) (%apply test heads) (join (%apply test heads) (next)))
                (join))))))))

    (define-quantifier for-all and)
    (define-quantifier exists or)

    (define fold-left
      (case-lambda
        ((combine seed items)
         (check-procedure 'fold-left combine)
         (walk 'fold-left next (rest items) ((seed seed)) (next (combine seed (car rest))) seed))
        ((combine seed as bs)
         (check-procedure 'fold-left combine)
         (walk-two 'fold-left next (a as) (b bs) ((seed seed))
           (next (combine seed (car a) (car b)))
           (if (eq? a b) seed (%fail 'fold-left "lists of the same length" bs))))
        ((combine seed first . others)
         (check-procedure 'fold-left combine)
         (check-same-length 'fold-left first others)
         (walk* 'fold-left next (heads rests (cons first others)) ((seed seed))
           (next (%apply combine (cons seed heads)))
           seed))))

    (define-syntax without
      (syntax-rules ()
        ((_ who (item items) unwanted?)
         (walk who next (rest items) ((kept '()))
           (let ((item (car rest)))
             (if unwanted? (next kept) (next (cons item kept))))
           (reverse-results kept)))))

    (define (remp test items)
      (check-procedure 'remp test)
      (without 'remp (item items) (test item)))

    (define (remove x items) (without 'remove (item items) (equal? x item)))
    (define (remv x items) (without 'remv (item items) (eqv? x item)))
    (define (remq x items) (without 'remq (item items) (eq? x item)))

    (define (memp test items)
      (check-procedure 'memp test)
      (walk 'memp next (rest items) () (if (test (car rest)) rest (next)) #f))

    (define (assp test entries)
      (check-procedure 'assp test)
      (walk 'assp next (rest entries) ()
        (let ((entry (car rest)))
          (cond ((not (pair? entry)) (%fail 'assp "a list of pairs" entries))
                ((test (car entry)) entry)
                (else (next))))
        #f))))
