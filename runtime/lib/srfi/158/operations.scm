;; Generators made from others.

;; Lists the next value of each source, until one of them ends.
(define (zipped who sources)
  (check-each who a-generator sources)
  (lambda ()
    (let ((items (map (lambda (source) (source)) sources)))
      (if (any eof-object? items) (eof-object) items))))

(define (gcons* first . others)
  (let ((items (drop-right (cons first others) 1)) (source (last (cons first others))))
    (a-generator 'gcons* source)
    (lambda ()
      (if (null? items) (source) (let ((x (car items))) (set! items (cdr items)) x)))))

(define gappend
  (case-lambda
    ((first second)
     (a-generator 'gappend first)
     (a-generator 'gappend second)
     (let ((first-ended? #f))
       (lambda ()
         (if first-ended?
             (second)
             (let ((x (first))) (if (eof-object? x) (begin (set! first-ended? #t) (second)) x))))))
    (sources
     (check-each 'gappend a-generator sources)
     (lambda ()
       (let loop ()
         (if (null? sources)
             (eof-object)
             (let ((x ((car sources))))
               (if (eof-object? x) (begin (set! sources (cdr sources)) (loop)) x))))))))

(define-procedure (gflatten (source a-generator))
  (let ((rest '()))
    (lambda ()
      (let loop ((items rest))
        (cond ((pair? items) (set! rest (cdr items)) (car items))
              ((null? items) (with-next (items source) (loop items)))
              (else (%fail 'gflatten "lists from the generator" items)))))))

(define ggroup
  (case-lambda
    ((source size)
     (a-generator 'ggroup source)
     (a-count 'ggroup size)
     (lambda ()
       (let ((group (generator->list source size))) (if (null? group) (eof-object) group))))
    ((source size padding)
     (gmap (lambda (group) (append group (make-list (- size (length group)) padding)))
           (ggroup source size)))))

(define (merge-two less? left right)
  ;; Each side's next value waits here, once it has been read.
  (let* ((unread (list 'unread)) (a unread) (b unread))
    (lambda ()
      (when (eq? a unread) (set! a (left)))
      (when (eq? b unread) (set! b (right)))
      (cond ((and (not (eof-object? b)) (or (eof-object? a) (less? b a)))
             (let ((x b)) (set! b unread) x))
            ((eof-object? a) a)
            (else (let ((x a)) (set! a unread) x))))))

(define-procedure (gmerge (less? a-procedure) (first a-generator) . others)
  (check-each 'gmerge a-generator others)
  (let merge-all ((sources (cons first others)))
    (if (null? (cdr sources))
        (car sources)
        (merge-all (let pair-up ((sources sources))
                     (if (or (null? sources) (null? (cdr sources)))
                         sources
                         (cons (merge-two less? (car sources) (cadr sources))
                               (pair-up (cddr sources)))))))))

(define gmap
  (case-lambda
    ((change source)
     (a-procedure 'gmap change)
     (a-generator 'gmap source)
     (lambda () (with-next (x source) (change x))))
    ((change source other)
     (a-procedure 'gmap change)
     (a-generator 'gmap source)
     (a-generator 'gmap other)
     (lambda () (with-next (x source) (with-next (y other) (change x y)))))
    ((change source . others)
     (a-procedure 'gmap change)
     (gmap (lambda (items) (apply change items)) (zipped 'gmap (cons source others))))))

(define-procedure (gcombine (step a-procedure) seed source . others)
  (gmap (lambda (items)
          (let-values (((x next) (apply step (append items (list seed)))))
            (set! seed next)
            x))
        (zipped 'gcombine (cons source others))))

(define-procedure (gfilter (keep? a-procedure) (source a-generator))
  (lambda () (let loop () (with-next (x source) (if (keep? x) x (loop))))))

(define-procedure (gremove (drop? a-procedure) (source a-generator))
  (lambda () (let loop () (with-next (x source) (if (drop? x) (loop) x)))))

(define-procedure (gstate-filter (step a-procedure) seed (source a-generator))
  (gfilter (lambda (x) (let-values (((keep? next) (step x seed))) (set! seed next) keep?)) source))

(define gtake
  (case-lambda
    ((source count)
     (a-generator 'gtake source)
     (a-count 'gtake count)
     (counting (i 0 count 1) (source)))
    ((source count padding)
     (a-generator 'gtake source)
     (gtake (lambda () (let ((x (source))) (if (eof-object? x) padding x))) count))))

(define-procedure (gdrop (source a-generator) (count a-count))
  (let ((started? #f))
    (lambda ()
      (unless started?
        (set! started? #t)
        (let loop ((left count))
          (when (and (> left 0) (not (eof-object? (source)))) (loop (- left 1)))))
      (source))))

(define-procedure (gtake-while (keep? a-procedure) (source a-generator))
  (let ((finished? #f))
    (lambda ()
      (if finished?
          (eof-object)
          (with-next (x source) (if (keep? x) x (begin (set! finished? #t) (eof-object))))))))

(define-procedure (gdrop-while (drop? a-procedure) (source a-generator))
  (let ((started? #f))
    (lambda ()
      (if started?
          (source)
          (begin (set! started? #t) (let loop () (with-next (x source) (if (drop? x) (loop) x))))))))

(define-procedure (gdelete unwanted (source a-generator) (same? a-procedure equal?))
  (gremove (lambda (x) (same? unwanted x)) source))

(define-procedure (gdelete-neighbor-dups (source a-generator) (same? a-procedure equal?))
  (let ((previous (eof-object)))
    (gremove (lambda (x)
               (or (and (not (eof-object? previous)) (same? previous x))
                   (begin (set! previous x) #f)))
             source)))

(define-procedure (gindex (source a-generator) (indices a-generator))
  (let ((position 0))
    (lambda ()
      (with-next (index indices)
        (unless (and (fixnum? index) (>= index position))
          (%fail 'gindex "indices that increase" index))
        (let loop ()
          (with-next (x source)
            (set! position (+ position 1))
            (if (> position index) x (loop))))))))

(define-procedure (gselect (source a-generator) (choices a-generator))
  (lambda ()
    (let loop () (with-next (x source) (with-next (keep? choices) (if keep? x (loop)))))))
