;; Testing and searching strings.

(define (criterion? x) (or (char? x) (procedure? x) (char-set? x)))
(define-check a-criterion criterion? "a character, a character set or a predicate")

(define (satisfies? criterion c)
  (cond ((char? criterion) (char=? criterion c))
        ((procedure? criterion) (criterion c))
        (else (char-set-has? criterion c))))

;; The index of the first character for which the criterion is as `wanted`, or else `end`.
(define (scan-forward criterion wanted s start end)
  (let loop ((i start))
    (if (and (< i end) (eq? wanted (not (satisfies? criterion (string-ref s i)))))
        (loop (+ i 1))
        i)))

;; The index after the last such character, or else `start`.
(define (scan-backward criterion wanted s start end)
  (let loop ((i end))
    (if (and (> i start) (eq? wanted (not (satisfies? criterion (string-ref s (- i 1))))))
        (loop (- i 1))
        i)))

(define-procedure (string-null? (s a-string)) (= (string-length s) 0))

;; In these two, the last call is a tail call.
(define-procedure (string-any (criterion a-criterion) s (range s start end))
  (let loop ((i start))
    (cond ((= i end) #f)
          ((= (+ i 1) end) (satisfies? criterion (string-ref s i)))
          (else (or (satisfies? criterion (string-ref s i)) (loop (+ i 1)))))))

(define-procedure (string-every (criterion a-criterion) s (range s start end))
  (let loop ((i start))
    (cond ((= i end) #t)
          ((= (+ i 1) end) (satisfies? criterion (string-ref s i)))
          (else (and (satisfies? criterion (string-ref s i)) (loop (+ i 1)))))))

(define-procedure (string-count s (criterion a-criterion) (range s start end))
  (do ((i start (+ i 1)) (count 0 (if (satisfies? criterion (string-ref s i)) (+ count 1) count)))
      ((>= i end) count)))

(define-procedure (string-fold (combine a-procedure) initial s (range s start end))
  (do ((i start (+ i 1)) (result initial (combine (string-ref s i) result)))
      ((>= i end) result)))

(define-procedure (string-fold-right (combine a-procedure) initial s (range s start end))
  (do ((i (- end 1) (- i 1)) (result initial (combine (string-ref s i) result)))
      ((< i start) result)))

(define (common-prefix same? a a-start a-end b b-start b-end)
  (let ((most (min (- a-end a-start) (- b-end b-start))))
    (let loop ((n 0))
      (if (and (< n most) (same? (string-ref a (+ a-start n)) (string-ref b (+ b-start n))))
          (loop (+ n 1))
          n))))

(define (common-suffix same? a a-start a-end b b-start b-end)
  (let ((most (min (- a-end a-start) (- b-end b-start))))
    (let loop ((n 0))
      (if (and (< n most) (same? (string-ref a (- a-end n 1)) (string-ref b (- b-end n 1))))
          (loop (+ n 1))
          n))))

(define-procedure (string-prefix-length a b (range a a-start a-end) (range b b-start b-end))
  (common-prefix eq? a a-start a-end b b-start b-end))

(define-procedure (string-suffix-length a b (range a a-start a-end) (range b b-start b-end))
  (common-suffix eq? a a-start a-end b b-start b-end))

(define-procedure (string-prefix? a b (range a a-start a-end) (range b b-start b-end))
  (= (- a-end a-start) (common-prefix eq? a a-start a-end b b-start b-end)))

(define-procedure (string-suffix? a b (range a a-start a-end) (range b b-start b-end))
  (= (- a-end a-start) (common-suffix eq? a a-start a-end b b-start b-end)))

;; One step of a Knuth-Morris-Pratt search: how much of the pattern has matched once `c` is read.
(define (advance-match same? pattern start restarts matched c)
  (let retreat ((matched matched))
    (cond ((< matched 0) 0)
          ((same? c (string-ref pattern (+ start matched))) (+ matched 1))
          (else (retreat (vector-ref restarts matched))))))

;; For each count of matched characters, how many still match after a mismatch.
(define (restart-vector same? pattern start end)
  (let ((restarts (make-vector (- end start) -1)))
    (do ((i 1 (+ i 1))) ((>= i (- end start)) restarts)
      (vector-set! restarts i (advance-match same? pattern start restarts
                                             (vector-ref restarts (- i 1))
                                             (string-ref pattern (+ start i -1)))))))

;; Where the pattern first stands in `s`, or #f. Trying each place is quickest for a short pattern,
;; and the table keeps a long one linear.
(define (search-forward same? s start end pattern p-start p-end)
  (let ((size (- p-end p-start)))
    (cond ((= size 0) start)
          ((<= size 8)
           (let ((first (string-ref pattern p-start)) (last-place (- end size)))
             (let loop ((i start))
               (cond ((> i last-place) #f)
                     ((and (same? (string-ref s i) first)
                           (= size (common-prefix same? s i end pattern p-start p-end)))
                      i)
                     (else (loop (+ i 1)))))))
          (else
           (let ((restarts (restart-vector same? pattern p-start p-end)))
             (let loop ((i start) (matched 0))
               (cond ((= matched size) (- i size))
                     ((= i end) #f)
                     (else (loop (+ i 1) (advance-match same? pattern p-start restarts matched
                                                        (string-ref s i)))))))))))

(define-procedure (string-contains s pattern (range s start end) (range pattern p-start p-end))
  (search-forward eq? s start end pattern p-start p-end))
