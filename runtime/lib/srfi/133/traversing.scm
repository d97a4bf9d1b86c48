;; Folding and searching.

;; Defines a procedure of `f`, some parameters and one or more vectors, of which `v` is the first.
;; In the body, `size` is the shortest length, and `(call extra ... i)` applies `f` to the extras
;; and then the elements at `i`.
(define-syntax define-traversal
  (syntax-rules ()
    ((_ (name f parameter ... v) (call size) body)
     (define name
       (case-lambda
         ((f parameter ... v)
          (check-procedure 'name f)
          (check-vector 'name v)
          (let ((size (vector-length v)))
            (let-syntax ((call (syntax-rules ()
                                 ((_ i) (f (vector-ref v i)))
                                 ((_ extra i) (f extra (vector-ref v i))))))
              body)))
         ((f parameter ... v . others)
          (check-procedure 'name f)
          (let* ((vectors (cons v others)) (size (shortest-length 'name vectors)))
            (let-syntax ((call (syntax-rules ()
                                 ((_ i) (%apply f (elements-at i vectors)))
                                 ((_ extra i) (%apply f (cons extra (elements-at i vectors)))))))
              body))))))))

(define-traversal (vector-fold combine initial v) (call size)
  (do ((i 0 (+ i 1)) (result initial (call result i))) ((>= i size) result)))

(define-traversal (vector-fold-right combine initial v) (call size)
  (do ((i (- size 1) (- i 1)) (result initial (call result i))) ((< i 0) result)))

(define-traversal (vector-map! f v) (call size)
  (do ((i 0 (+ i 1))) ((>= i size)) (vector-set! v i (call i))))

(define-traversal (vector-count holds? v) (call size)
  (do ((i 0 (+ i 1)) (total 0 (if (call i) (+ total 1) total))) ((>= i size) total)))

(define-traversal (vector-index holds? v) (call size)
  (let loop ((i 0)) (and (< i size) (if (call i) i (loop (+ i 1))))))

(define-traversal (vector-skip holds? v) (call size)
  (let loop ((i 0)) (and (< i size) (if (call i) (loop (+ i 1)) i))))

(define-traversal (vector-index-right holds? v) (call size)
  (let loop ((i (- size 1))) (and (>= i 0) (if (call i) i (loop (- i 1))))))

(define-traversal (vector-skip-right holds? v) (call size)
  (let loop ((i (- size 1))) (and (>= i 0) (if (call i) (loop (- i 1)) i))))

;; The last call is a tail call.
(define-traversal (vector-any holds? v) (call size)
  (and (> size 0)
       (let loop ((i 0)) (if (< (+ i 1) size) (or (call i) (loop (+ i 1))) (call i)))))

(define-traversal (vector-every holds? v) (call size)
  (or (= size 0)
      (let loop ((i 0)) (if (< (+ i 1) size) (and (call i) (loop (+ i 1))) (call i)))))

(define (vector-empty? v)
  (check-vector 'vector-empty? v)
  (= (vector-length v) 0))

(define (vector= same? . vectors)
  (define (alike? v w)
    (and (= (vector-length v) (vector-length w))
         (let loop ((i 0))
           (or (>= i (vector-length v))
               (and (same? (vector-ref v i) (vector-ref w i)) (loop (+ i 1)))))))
  (check-procedure 'vector= same?)
  (shortest-length 'vector= vectors)
  (let loop ((rest vectors))
    (or (null? rest) (null? (cdr rest)) (and (alike? (car rest) (cadr rest)) (loop (cdr rest))))))

(define (vector-binary-search v value compare)
  (check-vector 'vector-binary-search v)
  (check-procedure 'vector-binary-search compare)
  (let loop ((low 0) (high (vector-length v)))
    (and (< low high)
         (let* ((middle (arithmetic-shift (+ low high) -1))
                (order (compare (vector-ref v middle) value)))
           (check 'vector-binary-search real? "a real number from the comparison" order)
           (cond ((< order 0) (loop (+ middle 1) high))
                 ((> order 0) (loop low middle))
                 (else middle))))))
