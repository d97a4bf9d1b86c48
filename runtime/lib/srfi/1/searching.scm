;; Searching and filtering.

;; The last call is a tail call.
(define-traversal (any holds?) (next call last?) ()
  (if (last?) (call) (or (call) (next)))
  #f)

(define-traversal (every holds?) (next call last?) ()
  (if (last?) (call) (and (call) (next)))
  #t)

(define-traversal (list-index holds?) (next call last?) ((index 0))
  (if (call) index (next (+ index 1)))
  #f)

(define (find holds? items)
  (check-procedure 'find holds?)
  (walk 'find next (rest items) () (if (holds? (car rest)) (car rest) (next)) #f))

(define (find-tail holds? items)
  (check-procedure 'find-tail holds?)
  (walk 'find-tail next (rest items) () (if (holds? (car rest)) rest (next)) #f))

(define (drop-while holds? items)
  (check-procedure 'drop-while holds?)
  (walk 'drop-while next (rest items) () (if (holds? (car rest)) (next) rest) '()))

(define-syntax split-where
  (syntax-rules ()
    ((_ who (x items) stops? finish)
     (walk who next (rest items) ((front '()))
       (let ((x (car rest)))
         (if stops? (finish (reverse-results front) rest) (next (cons x front))))
       (finish (reverse-results front) '())))))

(define-alike (take-while take-while!) (who holds? items)
  (check-procedure who holds?)
  (split-where who (x items) (not (holds? x)) (lambda (front back) front)))

(define-alike (span span!) (who holds? items)
  (check-procedure who holds?)
  (split-where who (x items) (not (holds? x)) values))

(define-alike (break break!) (who holds? items)
  (check-procedure who holds?)
  (split-where who (x items) (holds? x) values))

(define-syntax keep
  (syntax-rules ()
    ((_ who (x items) wanted?)
     (walk who next (rest items) ((kept '()))
       (let ((x (car rest))) (next (if wanted? (cons x kept) kept)))
       (reverse-results kept)))))

(define-syntax keep!
  (syntax-rules ()
    ((_ who (x items) wanted?)
     (let ((head (cons #f items)))
       (walk who next (rest items) ((last head))
         (let ((x (car rest)))
           (cond (wanted? (next rest))
                 (else (set-cdr! last (cdr rest)) (next last))))
         (cdr head))))))

(define-syntax define-filters
  (syntax-rules ()
    ((_ keep filter remove delete alist-delete)
     (begin
       (define (filter holds? items)
         (check-procedure 'filter holds?)
         (keep 'filter (x items) (holds? x)))
       (define (remove holds? items)
         (check-procedure 'remove holds?)
         (keep 'remove (x items) (not (holds? x))))
       (define delete
         (case-lambda
           ((unwanted items) (keep 'delete (x items) (not (equal? unwanted x))))
           ((unwanted items same?)
            (check-procedure 'delete same?)
            (keep 'delete (x items) (not (same? unwanted x))))))
       (define alist-delete
         (case-lambda
           ((key entries) (alist-delete key entries equal?))
           ((key entries same?)
            (check-procedure 'alist-delete same?)
            (keep 'alist-delete (entry entries)
              (if (pair? entry)
                  (not (same? key (car entry)))
                  (%fail 'alist-delete "a list of pairs" entries))))))))))

(define-filters keep filter remove delete alist-delete)
(define-filters keep! filter! remove! delete! alist-delete!)

(define (separate who holds? items)
  (check-procedure who holds?)
  (walk who next (rest items) ((in '()) (out '()))
    (let ((x (car rest)))
      (if (holds? x) (next (cons x in) out) (next in (cons x out))))
    (values (reverse-results in) (reverse-results out))))

(define-alike (partition partition!) (who holds? items) (separate who holds? items))

(define (distinct who items same?)
  (check-procedure who same?)
  (walk who next (rest items) ((kept '()))
    (let ((x (car rest)))
      (next (if (any (lambda (earlier) (same? earlier x)) kept) kept (cons x kept))))
    (reverse-results kept)))

(define delete-duplicates
  (case-lambda
    ((items) (distinct 'delete-duplicates items equal?))
    ((items same?) (distinct 'delete-duplicates items same?))))

(define delete-duplicates!
  (case-lambda
    ((items) (distinct 'delete-duplicates! items equal?))
    ((items same?) (distinct 'delete-duplicates! items same?))))
