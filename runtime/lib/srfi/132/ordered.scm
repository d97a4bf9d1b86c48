;; Operations on sequences that are already in order.

(define (list-sorted? less? items)
  (check-procedure 'list-sorted? less?)
  (walk 'list-sorted? next (rest items) ()
    (and (not (and (pair? (cdr rest)) (less? (cadr rest) (car rest)))) (next))
    #t))

(define-ranged (vector-sorted? less? v) (v start end)
  (check-procedure 'vector-sorted? less?)
  (let loop ((i (+ start 1)))
    (or (>= i end)
        (and (not (less? (vector-ref v i) (vector-ref v (- i 1)))) (loop (+ i 1))))))

;; `(reuse pair)` gives the pair that stands for an argument's pair in the result.
(define (merge-lists who less? as bs reuse link!)
  (check-procedure who less?)
  (%list-length who as)
  (%list-length who bs)
  (let ((head (cons #f '())))
    (let loop ((last head) (as as) (bs bs))
      (cond ((null? as) (link! last bs) (cdr head))
            ((null? bs) (link! last as) (cdr head))
            ((less? (car bs) (car as))
             (let ((pair (reuse bs))) (link! last pair) (loop pair as (cdr bs))))
            (else (let ((pair (reuse as))) (link! last pair) (loop pair (cdr as) bs)))))))

(define (list-merge less? as bs)
  (merge-lists 'list-merge less? as bs (lambda (pair) (list (car pair))) %set-own-cdr!))

(define (list-merge! less? as bs)
  (merge-lists 'list-merge! less? as bs (lambda (pair) pair) set-cdr!))

;; `bounds` holds any of the start and end in `as`, and then those in `bs`.
(define (merge-vectors who less? as bs bounds)
  (define (bound index default)
    (if (< index (length bounds)) (list-ref bounds index) default))
  (check-procedure who less?)
  (check-vector who as)
  (check-vector who bs)
  (when (> (length bounds) 4) (%fail who "at most four bounds" bounds))
  (let ((a-start (bound 0 0)) (a-end (bound 1 (vector-length as)))
        (b-start (bound 2 0)) (b-end (bound 3 (vector-length bs))))
    (check-range who as a-start a-end)
    (check-range who bs b-start b-end)
    (cond ((= a-start a-end) (vector-copy bs b-start b-end))
          ((= b-start b-end) (vector-copy as a-start a-end))
          (else (let ((merged (make-vector (+ (- a-end a-start) (- b-end b-start)))))
                  (merge-ranges! less? merged 0 as a-start a-end bs b-start b-end)
                  merged)))))

(define (vector-merge less? as bs . bounds) (merge-vectors 'vector-merge less? as bs bounds))

(define vector-merge!
  (case-lambda
    ((less? to as bs) (vector-merge! less? to as bs 0))
    ((less? to as bs at . bounds)
     (let ((merged (merge-vectors 'vector-merge! less? as bs bounds)))
       (check-room 'vector-merge! to at (vector-length merged))
       (vector-copy! to at merged)))))

(define-alike (list-delete-neighbor-dups list-delete-neighbor-dups!) (who same? items)
  (check-procedure who same?)
  (walk who next (rest items) ((kept '()))
    (next (if (and (pair? kept) (same? (car kept) (car rest))) kept (cons (car rest) kept)))
    (reverse-results kept)))

;; Moves the elements to keep to the start of the range, and returns their end.
(define (compact! same? v start end)
  (let loop ((i start) (kept start))
    (cond ((>= i end) kept)
          ((and (> kept start) (same? (vector-ref v (- kept 1)) (vector-ref v i)))
           (loop (+ i 1) kept))
          (else (vector-set! v kept (vector-ref v i))
                (loop (+ i 1) (+ kept 1))))))

(define-ranged (vector-delete-neighbor-dups! same? v) (v start end)
  (check-procedure 'vector-delete-neighbor-dups! same?)
  (compact! same? v start end))

(define-ranged (vector-delete-neighbor-dups same? v) (v start end)
  (check-procedure 'vector-delete-neighbor-dups same?)
  (let ((copy (vector-copy v start end)))
    (vector-copy copy 0 (compact! same? copy 0 (- end start)))))
