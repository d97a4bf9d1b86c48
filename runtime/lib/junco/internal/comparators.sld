;; The record behind SRFI 128, and the default order and hash.
(define-library (junco internal comparators)
  (export new-comparator comparator? a-comparator type-test equality ordering hasher three-way
          comparator-from-three-way default-comparator default-compare default-equal? default-hash
          register-default! hash-limit mix-hashes number-code compare-sequences)
  (import (junco primitives) (scheme base) (only (srfi 1) find)
          (only (srfi 69) hash make-hash-table hash-table-ref/default hash-table-set!)
          (junco internal procedures))
  (begin
    ;; The last three may be #f. `%three-way` gives -1, 0 or 1, which suits search trees.
    (define-record-type comparator
      (new-comparator %type-test %equality %ordering %hasher %three-way)
      comparator?
      (%type-test type-test)
      (%equality equality)
      (%ordering ordering)
      (%hasher hasher)
      (%three-way three-way))

    (define-check a-comparator comparator? "a comparator")

    (define (comparator-from-three-way member? same? compare hash)
      (new-comparator member? same? (and compare (lambda (a b) (< (compare a b) 0))) hash compare))

    (define hash-limit 4294967296)

    (define (mix-hashes a b)
      (bitwise-and (+ (* a 1000003) (bitwise-and b (- hash-limit 1))) (- hash-limit 1)))

    ;; Numbers that are `=` have the same code.
    (define (number-code z)
      (cond ((fixnum? z) (hash z))
            ((not (real? z)) (if (zero? (imag-part z))
                                 (number-code (real-part z))
                                 (mix-hashes (number-code (real-part z))
                                             (number-code (imag-part z)))))
            ((finite? z) (hash (exact z)))
            (else 0)))

    (define registered '())
    (define (register-default! comparator) (set! registered (append registered (list comparator))))
    (define (registered-for x) (find (lambda (comparator) ((type-test comparator) x)) registered))

    ;; Values of different types are in this order, and those of no known type come last.
    (define (rank x)
      (cond ((null? x) 0) ((pair? x) 1) ((boolean? x) 2) ((char? x) 3) ((string? x) 4)
            ((symbol? x) 5) ((number? x) 6) ((vector? x) 7) ((bytevector? x) 8)
            (else (let search ((rest registered) (rank 9))
                    (if (or (null? rest) ((type-test (car rest)) x))
                        rank
                        (search (cdr rest) (+ rank 1)))))))

    ;; NaN comes after the other reals.
    (define (compare-reals a b)
      (cond ((< a b) -1) ((> a b) 1) ((= a b) 0) ((= a a) -1) ((= b b) 1) (else 0)))

    (define (compare-strings a b) (cond ((string<? a b) -1) ((string=? a b) 0) (else 1)))

    ;; By length, and then element by element.
    (define (compare-sequences compare length ref a b)
      (let ((size (length a)))
        (let loop ((i 0) (order (compare-reals size (length b))))
          (if (and (eq? order 0) (< i size))
              (loop (+ i 1) (compare (ref a i) (ref b i)))
              order))))

    ;; How far into two values a comparison goes before it starts again and looks for cycles.
    (define deepest-without-record 100000)

    ;; Compares pairs and vectors part by part, and all else by `compare-atoms`. Two parts that meet
    ;; a second time count as equal, so circular data is compared too.
    (define-syntax define-structural-order
      (syntax-rules ()
        ((_ name compare-atoms)
         (define (name a b)
           ;; With no table of what has `met`, it gives #f where it would need one.
           (define (visit a b depth met)
             (cond ((eq? a b) 0)
                   ((not (if (pair? a) (pair? b) (and (vector? a) (vector? b)))) (compare-atoms a b))
                   ((if met (met-before?! met a b) (> depth deepest-without-record)) (and met 0))
                   ((pair? a) (let ((order (visit (car a) (car b) (+ depth 1) met)))
                                (if (eq? order 0) (visit (cdr a) (cdr b) (+ depth 1) met) order)))
                   (else (compare-sequences (lambda (x y) (visit x y (+ depth 1) met))
                                            vector-length vector-ref a b))))
           (or (visit a b 0 #f) (visit a b 0 (make-hash-table eq?)))))))

    (define (met-before?! met a b)
      (let ((partners (hash-table-ref/default met a '())))
        (or (memq b partners) (begin (hash-table-set! met a (cons b partners)) #f))))

    (define (compare-atoms a b)
      (cond ((and (fixnum? a) (fixnum? b)) (if (< a b) -1 1))
            ((not (eq? (rank a) (rank b))) (compare-reals (rank a) (rank b)))
            ((string? a) (compare-strings a b))
            ((symbol? a) (compare-strings (symbol->string a) (symbol->string b)))
            ((char? a) (if (char<? a b) -1 1))
            ((boolean? a) (if a 1 -1))
            ((number? a) (let ((order (compare-reals (real-part a) (real-part b))))
                           (if (eq? order 0) (compare-reals (imag-part a) (imag-part b)) order)))
            ((bytevector? a)
             (compare-sequences compare-reals bytevector-length bytevector-u8-ref a b))
            ((let ((comparator (registered-for a))) (and comparator (three-way comparator)))
             => (lambda (compare) (compare a b)))
            ((atoms-equal? a b) 0)
            (else (let ((order (compare-reals (default-hash a) (default-hash b))))
                    (if (eq? order 0) (error "<?: no order is known between" a b) order)))))

    (define (atoms-equal? a b)
      (cond ((number? a) (and (number? b) (eq? 0 (compare-atoms a b))))
            ((and (> (rank a) 8) (registered-for a))
             => (lambda (comparator) (and ((type-test comparator) b) ((equality comparator) a b))))
            (else (equal? a b))))

    (define-structural-order compare-structures compare-atoms)
    (define-structural-order difference (lambda (a b) (if (atoms-equal? a b) 0 1)))

    (define (default-compare a b)
      (if (and (fixnum? a) (fixnum? b))
          (cond ((< a b) -1) ((> a b) 1) (else 0))
          (compare-structures a b)))

    (define (default-equal? a b) (or (eq? a b) (eq? 0 (difference a b))))

    (define (atom-hash x)
      (cond ((number? x) (number-code x))
            ((and (> (rank x) 8) (registered-for x))
             => (lambda (comparator) (if (hasher comparator) ((hasher comparator) x) 0)))
            (else (hash x))))

    ;; Looks at no more than 4096 parts, so that circular data has a hash too.
    (define (default-hash x)
      (define (visit x code budget)
        (cond ((<= budget 0) (values code 0))
              ((pair? x)
               (let-values (((code budget) (visit (car x) (mix-hashes code 1) (- budget 1))))
                 (visit (cdr x) code budget)))
              ((vector? x)
               (let loop ((i 0) (code (mix-hashes code 2)) (budget (- budget 1)))
                 (if (and (< i (vector-length x)) (> budget 0))
                     (let-values (((code budget) (visit (vector-ref x i) code budget)))
                       (loop (+ i 1) code budget))
                     (values code budget))))
              (else (values (mix-hashes code (atom-hash x)) (- budget 1)))))
      (if (or (pair? x) (vector? x))
          (let-values (((code budget) (visit x 0 4096))) code)
          (atom-hash x)))

    (define default-comparator
      (comparator-from-three-way (lambda (x) #t) default-equal? default-compare default-hash))))
