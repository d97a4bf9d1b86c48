;; The higher-order vector procedures of R7RS. The others are primitives.
(define-library (junco internal vectors)
  (export vector-map vector-for-each shortest-length elements-at)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists))
  (begin
    (define (shortest-length who vectors)
      (walk who next (rest vectors) ((shortest #f))
        (let ((v (car rest)))
          (check-vector who v)
          (next (if shortest (min shortest (vector-length v)) (vector-length v))))
        shortest))

    (define (elements-at index vectors)
      (map (lambda (v) (vector-ref v index)) vectors))

    (define unfilled (list 'unfilled))

    ;; Each slot of `draft` is written once, and only a copy is returned. So a continuation that
    ;; re-enters `element` finds its slot taken and the slots before it intact, and starts a new
    ;; draft.
    (define-syntax tabulate
      (syntax-rules ()
        ((_ size (index) element)
         (let ((count size))
           (let loop ((index 0) (draft (make-vector count unfilled)))
             (if (< index count)
                 (let* ((value element)
                        (draft (if (eq? (vector-ref draft index) unfilled)
                                   draft
                                   (redraft draft index))))
                   (vector-set! draft index value)
                   (loop (+ index 1) draft))
                 (vector-copy draft)))))))

    (define (redraft draft index)
      (let ((copy (vector-copy draft)))
        (vector-fill! copy unfilled index)
        copy))

    (define vector-map
      (case-lambda
        ((f v)
         (check-procedure 'vector-map f)
         (check-vector 'vector-map v)
         (tabulate (vector-length v) (i) (f (vector-ref v i))))
        ((f v w)
         (check-procedure 'vector-map f)
         (check-vector 'vector-map v)
         (check-vector 'vector-map w)
         (tabulate (min (vector-length v) (vector-length w)) (i)
           (f (vector-ref v i) (vector-ref w i))))
        ((f first . others)
         (check-procedure 'vector-map f)
         (let ((vectors (cons first others)))
           (tabulate (shortest-length 'vector-map vectors) (i)
             (%apply f (elements-at i vectors)))))))

    (define vector-for-each
      (case-lambda
        ((f v)
         (check-procedure 'vector-for-each f)
         (check-vector 'vector-for-each v)
         (do ((i 0 (+ i 1))) ((>= i (vector-length v)))
           (f (vector-ref v i))))
        ((f v w)
         (check-procedure 'vector-for-each f)
         (check-vector 'vector-for-each v)
         (check-vector 'vector-for-each w)
         (do ((i 0 (+ i 1))) ((>= i (min (vector-length v) (vector-length w))))
           (f (vector-ref v i) (vector-ref w i))))
        ((f first . others)
         (check-procedure 'vector-for-each f)
         (let* ((vectors (cons first others)) (count (shortest-length 'vector-for-each vectors)))
           (do ((i 0 (+ i 1))) ((>= i count))
             (%apply f (elements-at i vectors)))))))))
