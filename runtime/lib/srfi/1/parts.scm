;; Taking lists apart by position.

(define (element-at who items index)
  (let loop ((rest items) (left index))
    (cond ((not (pair? rest)) (%fail who "a longer list" items))
          ((> left 0) (loop (cdr rest) (- left 1)))
          (else (car rest)))))

(define (first items) (if (pair? items) (car items) (%fail 'first "a pair" items)))
(define-cxr second cdr car)
(define-cxr third cdr cdr car)
(define-cxr fourth cdr cdr cdr car)
(define (fifth items) (element-at 'fifth items 4))
(define (sixth items) (element-at 'sixth items 5))
(define (seventh items) (element-at 'seventh items 6))
(define (eighth items) (element-at 'eighth items 7))
(define (ninth items) (element-at 'ninth items 8))
(define (tenth items) (element-at 'tenth items 9))

(define (car+cdr pair)
  (check 'car+cdr pair? "a pair" pair)
  (values (car pair) (cdr pair)))

(define (copy-front who items count)
  (check-count who count)
  (let ((head (cons #f '())))
    (let loop ((rest items) (left count) (last head))
      (cond ((<= left 0) (cdr head))
            ((pair? rest)
             (let ((pair (cons (car rest) '())))
               (%set-own-cdr! last pair)
               (loop (cdr rest) (- left 1) pair)))
            (else (%fail who "an index within the list" count))))))

(define (cut-after who items count)
  (check-count who count)
  (cond ((= count 0) '())
        (else (skip who items count)
              (set-cdr! (skip who items (- count 1)) '())
              items)))

(define (take items count) (copy-front 'take items count))
(define (take! items count) (cut-after 'take! items count))
(define (drop items count) (skip 'drop items count))

(define (split-at items count)
  (values (copy-front 'split-at items count) (skip 'split-at items count)))

(define (split-at! items count)
  (let ((tail (skip 'split-at! items count)))
    (values (cut-after 'split-at! items count) tail)))

;; How many pairs come before the last `count`. The list may be dotted.
(define (count-before who items count)
  (when (%circular? items) (%fail who "a finite list" items))
  (do ((rest (skip who items count) (cdr rest)) (before 0 (+ before 1)))
      ((not (pair? rest)) before)))

(define (take-right items count)
  (skip 'take-right items (count-before 'take-right items count)))

(define (drop-right items count)
  (copy-front 'drop-right items (count-before 'drop-right items count)))

(define (drop-right! items count)
  (cut-after 'drop-right! items (count-before 'drop-right! items count)))

(define (final-pair who items)
  (check who pair? "a pair" items)
  (let loop ((pair items) (patience 200000))
    (cond ((not (pair? (cdr pair))) pair)
          ((and (eq? patience 0) (%circular? pair)) (%fail who "a finite list" items))
          (else (loop (cdr pair) (- patience 1))))))

(define (last-pair items) (final-pair 'last-pair items))
(define (last items) (car (final-pair 'last items)))
