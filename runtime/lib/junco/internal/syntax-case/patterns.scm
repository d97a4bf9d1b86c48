;; The expander describes patterns and templates as data (frontend/expand/src/rules/syntax_case.rs).
;; Pattern variables are the slots of a vector.
;;
;;   a number                           that slot
;;   a pair, or ()                      the same
;;   #t                                 anything
;;   #(0 datum)                         a constant
;;   #(1 name context)                  an identifier
;;   #(2 items)                         a vector
;;   #(3 item rest first end spared)    in a pattern: `item ... . rest`, where `item` fills the slots
;;                                      from `first` to `end`, and `rest` needs `spared` elements
;;   #(3 items rest drivers)            in a template: the list `items` again and again, then `rest`.
;;                                      A driver is a sequence's slot and that for its current item

;; The filled slots, or #f.
(define (match-syntax x pattern count)
  (let ((slots (make-vector count #f)))
    (and (match! x pattern slots) slots)))

(define (match! x pattern slots)
  (cond ((pair? pattern)
         (and (pair? x) (match! (car x) (car pattern) slots) (match! (cdr x) (cdr pattern) slots)))
        ((fixnum? pattern) (vector-set! slots pattern x) #t)
        ((null? pattern) (null? x))
        ((eq? pattern #t))
        (else
         (let ((operand (vector-ref pattern 1)))
           (case (vector-ref pattern 0)
             ((0) (equal? x operand))
             ((1) (and (identifier? x) (refers-to? x operand (vector-ref pattern 2))))
             ((2) (and (vector? x) (match! (vector->list x) operand slots)))
             (else (match-repeat! x operand (vector-ref pattern 2) (vector-ref pattern 3)
                                  (vector-ref pattern 4) (vector-ref pattern 5) slots)))))))

;; -1 for a circular list.
(define (count-pairs x)
  (let count ((fast x) (slow x) (n 0))
    (cond ((not (pair? fast)) n)
          ((eq? (cdr fast) slow) -1)
          (else (count (cdr fast) (if (odd? n) (cdr slow) slow) (+ n 1))))))

(define (match-repeat! x item rest first end spared slots)
  (if (and (fixnum? item) (null? rest))
      (and (list? x) (match! x item slots))
      (let ((columns (make-vector (- end first) '())))
        (let next ((x x) (left (- (count-pairs x) spared)))
          (cond ((< left 0) #f)
                ((= left 0)
                 (do ((slot first (+ slot 1))) ((= slot end))
                   (vector-set! slots slot (reverse (vector-ref columns (- slot first)))))
                 (match! x rest slots))
                ((match! (car x) item slots)
                 (do ((slot first (+ slot 1)) (column 0 (+ column 1))) ((= slot end))
                   (vector-set! columns column
                                (cons (vector-ref slots slot) (vector-ref columns column))))
                 (next (cdr x) (- left 1)))
                (else #f))))))

(define (fill-template template slots)
  (cond ((pair? template)
         (cons (fill-template (car template) slots) (fill-template (cdr template) slots)))
        ((fixnum? template) (vector-ref slots template))
        ((null? template) '())
        (else
         (let ((operand (vector-ref template 1)))
           (case (vector-ref template 0)
             ((0) operand)
             ((1) (make-identifier operand (vector-ref template 2)))
             ((2) (list->vector (fill-template operand slots)))
             (else (fill-repeat operand (vector-ref template 2) (vector-ref template 3) slots)))))))

(define (fill-repeat items rest drivers slots)
  (let ((sequences (map (lambda (driver) (vector-ref slots (car driver))) drivers)))
    (for-each (lambda (sequence)
                (unless (list? sequence)
                  (syntax-violation 'unsyntax-splicing "expected a list, but found" sequence))
                (unless (= (length sequence) (length (car sequences)))
                  (syntax-violation 'syntax "sequences that repeat together have different lengths:"
                                    sequences)))
              sequences)
    (let next ((sequences sequences))
      (if (null? (car sequences))
          (fill-template rest slots)
          (begin
            (for-each (lambda (driver sequence) (vector-set! slots (cdr driver) (car sequence)))
                      drivers sequences)
            (let ((made (fill-template items slots)))
              (append made (next (map cdr sequences)))))))))

(define-syntax with-syntax
  (syntax-rules ()
    ((_ ((pattern value)) first . rest)
     (syntax-case value () (pattern ((lambda () first . rest)))))
    ((_ ((pattern value) ...) first . rest)
     (syntax-case (list value ...) () ((pattern ...) ((lambda () first . rest)))))
    ((_ . other)
     (syntax-error "with-syntax: expected (with-syntax ((pattern expression) ...) body ...)"))))

;; What `syntax-rules` and `identifier-syntax` mean where a value is wanted.
(define-syntax rules->procedure
  (syntax-rules ()
    ((_ (literal ...) ((keyword . pattern) template) ...)
     (lambda (form) (syntax-case form (literal ...) ((ignored . pattern) (syntax template)) ...)))
    ((_ . other)
     (syntax-error "syntax-rules: expected (syntax-rules (literal ...) (pattern template) ...)"))))

(define-syntax form-rules->procedure
  (syntax-rules ()
    ((_ () (pattern template) ...)
     (lambda (form) (syntax-case form () (pattern (syntax template)) ...)))
    ((_ literals (pattern template) ...)
     (make-variable-transformer
      (lambda (form) (syntax-case form literals (pattern (syntax template)) ...))))))
