;; What ends a pipeline: procedures that drain a generator, and accumulators.

(define generator-fold
  (case-lambda
    ((combine initial source)
     (a-procedure 'generator-fold combine)
     (a-generator 'generator-fold source)
     (let loop ((result initial))
       (let ((x (source))) (if (eof-object? x) result (loop (combine x result))))))
    ((combine initial source other)
     (a-procedure 'generator-fold combine)
     (a-generator 'generator-fold source)
     (a-generator 'generator-fold other)
     (let loop ((result initial))
       (let* ((x (source)) (y (other)))
         (if (or (eof-object? x) (eof-object? y)) result (loop (combine x y result))))))
    ((combine initial source . others)
     (a-procedure 'generator-fold combine)
     (generator-fold (lambda (items result) (apply combine (append items (list result))))
                     initial (zipped 'generator-fold (cons source others))))))

(define-syntax define-collector
  (syntax-rules ()
    ((_ (name reversed) result)
     (define name
       (case-lambda
         ((source)
          (a-generator 'name source)
          (let ((reversed (generator-fold cons '() source))) result))
         ((source count)
          (a-generator 'name source)
          (a-count 'name count)
          (let ((reversed (generator-fold cons '() (gtake source count)))) result)))))))

(define (reversed->string who reversed)
  (check-each who a-char reversed)
  (list->string (reverse reversed)))

(define-collector (generator->reverse-list reversed) reversed)
(define-collector (generator->list reversed) (reverse reversed))
(define-collector (generator->vector reversed) (list->vector (reverse reversed)))
(define-collector (generator->string reversed) (reversed->string 'generator->string reversed))

;; The SRFI's text returns the count, but its tests and every implementation return the vector.
(define-procedure (generator->vector! v at (source a-generator))
  (check-range 'generator->vector! v at (size-if-vector v))
  (generator-fold (lambda (x i) (vector-set! v i x) (+ i 1)) at
                  (gtake source (- (vector-length v) at)))
  v)

(define generator-for-each
  (case-lambda
    ((visit source)
     (a-procedure 'generator-for-each visit)
     (a-generator 'generator-for-each source)
     (generator-fold (lambda (x nothing) (visit x) nothing) (if #f #f) source))
    ((visit source other)
     (a-procedure 'generator-for-each visit)
     (a-generator 'generator-for-each source)
     (a-generator 'generator-for-each other)
     (generator-fold (lambda (x y nothing) (visit x y) nothing) (if #f #f) source other))
    ((visit source . others)
     (a-procedure 'generator-for-each visit)
     (generator-for-each (lambda (items) (apply visit items))
                         (zipped 'generator-for-each (cons source others))))))

(define generator-map->list
  (case-lambda
    ((change source)
     (a-procedure 'generator-map->list change)
     (a-generator 'generator-map->list source)
     (reverse (generator-fold (lambda (x reversed) (cons (change x) reversed)) '() source)))
    ((change source . others)
     (a-procedure 'generator-map->list change)
     (generator-map->list (lambda (items) (apply change items))
                          (zipped 'generator-map->list (cons source others))))))

(define-procedure (generator-find (holds? a-procedure) (source a-generator))
  (let loop ()
    (let ((x (source))) (and (not (eof-object? x)) (if (holds? x) x (loop))))))

(define-procedure (generator-count (holds? a-procedure) (source a-generator))
  (generator-fold (lambda (x count) (if (holds? x) (+ count 1) count)) 0 source))

(define-procedure (generator-any (holds? a-procedure) (source a-generator))
  (let loop ()
    (let ((x (source))) (and (not (eof-object? x)) (or (holds? x) (loop))))))

(define-procedure (generator-every (holds? a-procedure) (source a-generator))
  (let loop ((latest #t))
    (and latest (let ((x (source))) (if (eof-object? x) latest (loop (holds? x)))))))

(define-procedure (generator-unfold (source a-generator) (unfold a-procedure) . options)
  (apply unfold eof-object? (lambda (x) x) (lambda (x) (source)) (source) options))

(define-procedure (make-accumulator (combine a-procedure) initial (finish a-procedure))
  (let ((state initial))
    (lambda (x) (if (eof-object? x) (finish state) (set! state (combine x state))))))

(define (count-accumulator) (make-accumulator (lambda (x count) (+ count 1)) 0 values))
(define (sum-accumulator) (make-accumulator + 0 values))
(define (product-accumulator) (make-accumulator * 1 values))
(define (list-accumulator) (make-accumulator cons '() reverse))
(define (reverse-list-accumulator) (make-accumulator cons '() values))
(define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))

(define (vector-accumulator)
  (make-accumulator cons '() (lambda (reversed) (list->vector (reverse reversed)))))

(define (string-accumulator)
  (make-accumulator cons '() (lambda (reversed) (reversed->string 'string-accumulator reversed))))

(define (bytevector-accumulator)
  (make-accumulator cons '() (lambda (reversed) (apply bytevector (reverse reversed)))))

(define-procedure (vector-accumulator! (v a-vector) (at a-count))
  (make-accumulator (lambda (x i) (vector-set! v i x) (+ i 1)) at (lambda (i) v)))

(define-procedure (bytevector-accumulator! (bytes a-bytevector) (at a-count))
  (make-accumulator (lambda (x i) (bytevector-u8-set! bytes i x) (+ i 1)) at (lambda (i) bytes)))
