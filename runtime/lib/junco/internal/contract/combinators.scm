;; A contract is a predicate, a constant that stands for itself, or one of these. It is flat if no
;; `->` is in it, and then checking a value returns that same value.
(define-record-type contract
  (new-contract kind parts flat? view)
  combination?
  (kind contract-kind)
  (parts contract-parts)
  (flat? combination-flat?)
  (view contract-view))

(define (flat? c) (or (not (combination? c)) (combination-flat? c)))

(define (all? holds? items)
  (or (null? items) (and (holds? (car items)) (all? holds? (cdr items)))))

(define (contract? c)
  (or (combination? c) (%accepts? c 1)
      (symbol? c) (boolean? c) (number? c) (char? c) (string? c) (null? c)))

(define (check-contract who c) (check who contract? "a contract" c))

(define (combine kind parts)
  (for-each (lambda (part) (check-contract kind part)) parts)
  (new-contract kind parts (and (not (eq? kind '->)) (all? flat? parts)) #f))

(define (any/c value) #t)
(define (and/c . parts) (combine 'and/c parts))
(define (or/c . parts) (combine 'or/c parts))
(define (vectorof element) (combine 'vectorof (list element)))
(define (cons/c first rest) (combine 'cons/c (list first rest)))

;; For lists of any representation. `open` gives a value's items as a list, or #f; `close` goes back.
(define (listof-as open close element)
  (check-contract 'listof element)
  (new-contract 'listof (list element) (flat? element) (cons open close)))

(define (listof element)
  (listof-as (lambda (value) (and (list? value) value)) (lambda (items) items) element))

(define (open-list c value) ((car (contract-view c)) value))

;; The last part is the result's.
(define (-> first . rest) (combine '-> (cons first rest)))

(define (arity arrow) (- (length (contract-parts arrow)) 1))

(define (same-contract? a b)
  (or (equal? a b)
      (and (combination? a) (combination? b) (eq? (contract-kind a) (contract-kind b))
           (let compare ((as (contract-parts a)) (bs (contract-parts b)))
             (if (and (pair? as) (pair? bs))
                 (and (same-contract? (car as) (car bs)) (compare (cdr as) (cdr bs)))
                 (eq? as bs))))))

;; The contract as a datum that reads like its text.
(define (describe c)
  (cond ((combination? c) (cons (contract-kind c) (map describe (contract-parts c))))
        ((procedure? c) (or (%procedure-name c) c))
        ((or (symbol? c) (null? c)) (list 'quote c))
        (else c)))

;; All that can be told at once, with no blame.
(define (passes? c value)
  (cond ((procedure? c) (c value))
        ((not (combination? c)) (equal? c value))
        (else
         (let ((parts (contract-parts c)))
           (case (contract-kind c)
             ((and/c) (all? (lambda (part) (passes? part value)) parts))
             ((or/c) (not (all? (lambda (part) (not (passes? part value))) parts)))
             ((listof)
              (let ((items (open-list c value)))
                (and items (all? (lambda (x) (passes? (car parts) x)) items))))
             ((vectorof)
              (and (vector? value) (all? (lambda (x) (passes? (car parts) x)) (vector->list value))))
             ((cons/c)
              (and (pair? value) (passes? (car parts) (car value)) (passes? (cadr parts) (cdr value))))
             (else (%accepts? value (arity c))))))))

(define (violate c value positive negative whole)
  (%violation (describe c) value positive negative (and (not (eq? c whole)) (describe whole))))

;; Returns the value, with its procedures guarded. `whole` is the contract that `c` is a part of.
(define (attach c value positive negative whole)
  (define (fail) (violate c value positive negative whole))
  (define (inner part value) (attach part value positive negative whole))
  (if (combination? c)
      (let ((parts (contract-parts c)) (flat? (combination-flat? c)))
        (case (contract-kind c)
          ((and/c)
           (do ((parts parts (cdr parts)) (value value (inner (car parts) value)))
               ((null? parts) value)))
          ((or/c)
           (let ((part (choose parts value)))
             (cond ((not part) (fail))
                   ((eq? part #t) value)
                   (else (inner part value)))))
          ((listof)
           (let ((items (open-list c value)) (close (cdr (contract-view c))))
             (cond ((not items) (fail))
                   (flat? (for-each (lambda (x) (inner (car parts) x)) items) value)
                   (else (close (map (lambda (x) (inner (car parts) x)) items))))))
          ((vectorof)
           (cond ((not (vector? value)) (fail))
                 (flat? (do ((i 0 (+ i 1))) ((= i (vector-length value)) value)
                          (inner (car parts) (vector-ref value i))))
                 (else (list->vector (map (lambda (x) (inner (car parts) x)) (vector->list value))))))
          ((cons/c)
           (unless (pair? value) (fail))
           (let* ((first (inner (car parts) (car value))) (rest (inner (cadr parts) (cdr value))))
             (if flat? value (cons first rest))))
          (else
           (unless (%accepts? value (arity c)) (fail))
           (guard-procedure c value positive negative whole))))
      (if (passes? c value) value (fail))))

;; #t if a flat alternative takes the value, or else the first other one that might.
(define (choose parts value)
  (let search ((parts parts) (candidate #f))
    (cond ((null? parts) candidate)
          ((flat? (car parts)) (or (and (passes? (car parts) value) #t) (search (cdr parts) candidate)))
          (else (search (cdr parts) (or candidate (and (passes? (car parts) value) (car parts))))))))

(define (protect contract value positive negative)
  (check-contract 'protect contract)
  (attach contract value positive negative contract))

(define (contract-violation? x)
  (and (error-object? x) (eq? (error-object-kind x) 'contract)))

(define-syntax define-violation-field
  (syntax-rules ()
    ((_ name index)
     (define (name violation)
       (check 'name contract-violation? "a contract violation" violation)
       (list-ref (error-object-detail violation) index)))))

(define-violation-field contract-violation-expected 0)
(define-violation-field contract-violation-given 1)
(define-violation-field contract-violation-blamed 2)
(define-violation-field contract-violation-other 3)
