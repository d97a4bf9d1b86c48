;; Comparing, hashing and searching.

(define (same-folded? a b) (char=? (char-foldcase a) (char-foldcase b)))

;; Calls one of the three procedures with the index in `a` of the first difference.
(define (compare key a a-start a-end b b-start b-end less equal greater)
  (let* ((common (common-prefix (lambda (x y) (char=? (key x) (key y)))
                                a a-start a-end b b-start b-end))
         (i (+ a-start common))
         (j (+ b-start common)))
    (cond ((= i a-end) (if (= j b-end) (equal i) (less i)))
          ((and (< j b-end) (char<? (key (string-ref a i)) (key (string-ref b j)))) (less i))
          (else (greater i)))))

(define (itself c) c)

(define-syntax define-comparisons
  (syntax-rules ()
    ((_ key general (name less equal greater) ...)
     (begin
       (define-procedure (general a b (if-less a-procedure) (if-equal a-procedure)
                                  (if-greater a-procedure)
                                  (range a a-start a-end) (range b b-start b-end))
         (compare key a a-start a-end b b-start b-end if-less if-equal if-greater))
       (define-procedure (name a b (range a a-start a-end) (range b b-start b-end))
         (compare key a a-start a-end b b-start b-end
                  (lambda (i) less) (lambda (i) equal) (lambda (i) greater)))
       ...))))

(define-comparisons itself string-compare
  (string= #f #t #f) (string<> #t #f #t) (string< #t #f #f) (string> #f #f #t)
  (string<= #t #t #f) (string>= #f #t #t))

(define-comparisons char-foldcase string-compare-ci
  (string-ci= #f #t #f) (string-ci<> #t #f #t) (string-ci< #t #f #f) (string-ci> #f #f #t)
  (string-ci<= #t #t #f) (string-ci>= #f #t #t))

(define (bound? x) (and (exact-integer? x) (>= x 0)))
(define-check a-bound bound? "a non-negative exact integer")

(define (bounded-hash s bound)
  (if (= bound 0) (%equal-hash s) (remainder (%equal-hash s) bound)))

(define-procedure ((rename srfi-13:string-hash string-hash) s (bound a-bound 0)
                   (range s start end))
  (bounded-hash (if (= (- end start) (string-length s)) s (substring s start end)) bound))

(define-procedure (string-hash-ci s (bound a-bound 0) (range s start end))
  (bounded-hash (string-foldcase (substring s start end)) bound))

(define-procedure (string-prefix-length-ci a b (range a a-start a-end) (range b b-start b-end))
  (common-prefix same-folded? a a-start a-end b b-start b-end))

(define-procedure (string-suffix-length-ci a b (range a a-start a-end) (range b b-start b-end))
  (common-suffix same-folded? a a-start a-end b b-start b-end))

(define-procedure (string-prefix-ci? a b (range a a-start a-end) (range b b-start b-end))
  (= (- a-end a-start) (common-prefix same-folded? a a-start a-end b b-start b-end)))

(define-procedure (string-suffix-ci? a b (range a a-start a-end) (range b b-start b-end))
  (= (- a-end a-start) (common-suffix same-folded? a a-start a-end b b-start b-end)))

(define-procedure (string-contains-ci s pattern (range s start end) (range pattern p-start p-end))
  (search-forward same-folded? s start end pattern p-start p-end))

(define-syntax define-searches
  (syntax-rules ()
    ((_ wanted forward backward)
     (begin
       (define-procedure (forward s (criterion a-criterion) (range s start end))
         (let ((i (scan-forward criterion wanted s start end))) (and (< i end) i)))
       (define-procedure (backward s (criterion a-criterion) (range s start end))
         (let ((i (scan-backward criterion wanted s start end))) (and (> i start) (- i 1))))))))

(define-searches #t string-index string-index-right)
(define-searches #f string-skip string-skip-right)

(define-procedure (string-tokenize s (criterion a-criterion char-set:graphic) (range s start end))
  (let loop ((end end) (tokens '()))
    (let ((end (scan-backward criterion #t s start end)))
      (if (= end start)
          tokens
          (let ((first (scan-backward criterion #f s start (- end 1))))
            (loop first (cons (substring s first end) tokens)))))))
