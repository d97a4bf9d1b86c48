;; Generators that start a pipeline.

(define-check a-generator procedure? "a generator")

;; Binds the generator's next value for the body, or gives the end of file.
(define-syntax with-next
  (syntax-rules ()
    ((_ (x source) . body)
     (let ((x (source))) (if (eof-object? x) (eof-object) (let () . body))))))

(define (list->generator items)
  (unless (or (pair? items) (null? items)) (%fail 'list->generator "a list" items))
  (let ((rest items))
    (lambda ()
      (let ((pair rest))
        (cond ((pair? pair) (set! rest (cdr pair)) (car pair))
              ((null? pair) (eof-object))
              (else (%fail 'list->generator "a list that ends in ()" pair)))))))

(define (generator . items) (list->generator items))

(define (circular-generator first . others)
  (let ((rest '()))
    (lambda ()
      (if (null? rest)
          (begin (set! rest others) first)
          (let ((x (car rest))) (set! rest (cdr rest)) x)))))

;; The checks are apart, so that the generators stay small enough to inline.
(define (check-iota-count count)
  (unless (and (integer? count) (>= count 0))
    (%fail 'make-iota-generator "a non-negative integer" count)))

(define (iota-start start step)
  (a-number 'make-iota-generator start)
  (a-number 'make-iota-generator step)
  (if (exact? step) start (inexact start)))

(define (range-start start end step)
  (a-real 'make-range-generator start)
  (a-real 'make-range-generator end)
  (a-real 'make-range-generator step)
  (if (exact? step) start (inexact start)))

(define-syntax counting
  (syntax-rules ()
    ((_ (n start end step) element)
     (let ((next start))
       (lambda ()
         (let ((n next))
           (if (< n end) (begin (set! next (+ n step)) element) (eof-object))))))))

(define make-iota-generator
  (case-lambda
    ((count) (check-iota-count count) (counting (i 0 count 1) i))
    ((count start) (make-iota-generator count start 1))
    ((count start step)
     (check-iota-count count)
     (let ((start (iota-start start step))) (counting (i 0 count 1) (+ start (* i step)))))))

(define make-range-generator
  (case-lambda
    ((start)
     (a-number 'make-range-generator start)
     ;; Adding late puts the sum after any test of the last number, which may rule out an overflow.
     (let ((n start) (step 0)) (lambda () (set! n (+ n step)) (set! step 1) n)))
    ((start end)
     (a-real 'make-range-generator start)
     (a-real 'make-range-generator end)
     (counting (n start end 1) n))
    ((start end step) (counting (n (range-start start end step) end step) n))))

(define (size-if-vector v) (if (vector? v) (vector-length v) 0))

(define-procedure (vector->generator v (start anything 0) (end anything (size-if-vector v)))
  (check-range 'vector->generator v start end)
  (counting (i start end 1) (vector-ref v i)))

;; The end comes first, as in the SRFI's errata.
(define-procedure (reverse-vector->generator v (end anything (size-if-vector v)) (start anything 0))
  (check-range 'reverse-vector->generator v start end)
  (counting (i 1 (+ (- end start) 1) 1) (vector-ref v (- end i))))

(define-procedure (string->generator s (range s start end))
  (counting (i start end 1) (string-ref s i)))

(define-procedure (bytevector->generator
                   (bytes a-bytevector) (start a-count 0)
                   (end a-count (if (bytevector? bytes) (bytevector-length bytes) 0)))
  (unless (<= start end (bytevector-length bytes))
    (%fail 'bytevector->generator "a start and an end within the bytevector" (list start end)))
  (counting (i start end 1) (bytevector-u8-ref bytes i)))

(define-procedure (make-coroutine-generator (produce a-procedure))
  (let ((consumer #f) (producer #f) (finished? #f))
    (define (yield x)
      (call/cc (lambda (resume) (set! producer resume) (consumer x))))
    (lambda ()
      (if finished?
          (eof-object)
          (call/cc (lambda (return)
                     (set! consumer return)
                     (when producer (producer (if #f #f)))
                     (produce yield)
                     (set! finished? #t)
                     (consumer (eof-object))))))))

(define-procedure (make-for-each-generator (for-each a-procedure) collection)
  (make-coroutine-generator (lambda (yield) (for-each yield collection))))

(define-procedure (make-unfold-generator (stop? a-procedure) (element a-procedure)
                                         (next a-procedure) seed)
  (let ((seed seed) (finished? #f))
    (lambda ()
      (if (or finished? (stop? seed))
          (begin (set! finished? #t) (eof-object))
          (let ((x (element seed))) (set! seed (next seed)) x)))))
