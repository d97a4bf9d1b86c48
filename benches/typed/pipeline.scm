;; Lists of integers through polymorphic maps, filters and folds, with closures made by a third part.

;;; part lists
(: transform (All (a b) (-> (-> a b) (Listof a) (Listof b))))
(define (transform f items)
  (if (null? items) '() (cons (f (car items)) (transform f (cdr items)))))

(: keep (All (a) (-> (-> a Boolean) (Listof a) (Listof a))))
(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(: total (-> (Listof Integer) Integer Integer))
(define (total items sum) (if (null? items) sum (total (cdr items) (+ sum (car items)))))

;;; part stages
(: affine (-> Integer Integer (-> Integer Integer)))
(define (affine factor offset) (lambda (n) (+ (* factor n) offset)))

(: at-least (-> Integer (-> Integer Boolean)))
(define (at-least limit) (lambda (n) (>= n limit)))

(: chain (-> (-> Integer Integer) (-> Integer Integer) (-> Integer Integer)))
(define (chain first second) (lambda (n) (second (first n))))

;;; part main
(: up-to (-> Integer (Listof Integer)))
(define (up-to n) (if (= n 0) '() (cons n (up-to (- n 1)))))

(: main (-> Integer Integer))
(define (main rounds)
  (let ((items (up-to 300)))
    (let loop ((round 0) (sum 0))
      (if (= round rounds)
          sum
          (let ((stage (chain (affine 3 (remainder round 7)) (affine 2 1))))
            (loop (+ round 1) (total (keep (at-least 500) (transform stage items)) sum)))))))

(display (main 100000))
