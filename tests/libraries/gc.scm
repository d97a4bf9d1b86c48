;; (junco gc), and the ephemerons of SRFI 124.
(import (scheme base) (srfi 124) (junco gc) (support examples))

(define (figure name) (cdr (assq name (gc-statistics))))

;; How much a figure grows while `thunk` runs.
(define (growth name thunk)
  (let ((before (figure name)))
    (thunk)
    (- (figure name) before)))

(define collects? (not (eq? (figure 'collector) 'none)))
(define kept #f)

(examples
  ((eq? collects? (positive? (growth 'major-collections collect-garbage))) => #t)
  ((eq? collects? (positive? (growth 'major-collections (lambda () (collect-garbage 'major)))))
   => #t)
  ((eq? collects? (positive? (growth 'collections (lambda () (collect-garbage 'minor))))) => #t)
  ((collect-garbage 'everything) fails)
  ((<= 80000 (growth 'bytes-allocated (lambda () (set! kept (make-vector 10000 0)))) 90000) => #t)
  ((<= 80000 (figure 'heap-bytes) (figure 'peak-heap-bytes)) => #t)
  ((<= 0 (figure 'median-pause-seconds) (figure 'longest-pause-seconds)) => #t)
  ((vector-length kept) => 10000))

(define-record-type marker (make-marker) marker?)
(define markers (vector (make-marker) (make-marker)))
(define ephemeron (make-ephemeron kept 'datum))
(define guardian (make-guardian))
(guardian kept)
(collect-garbage)

(examples
  ((list (ephemeron? ephemeron) (ephemeron? kept) (ephemeron-broken? ephemeron)) => (#t #f #f))
  ((eq? (ephemeron-key ephemeron) kept) => #t)
  ((ephemeron-datum ephemeron) => datum)
  ((guardian) => #f)
  ((cadr (assq 'marker (heap-census))) => 2)
  ((length (retention-path (vector-ref markers 1))) => 2)
  ((retention-path 1) => #f))

(reference-barrier kept)
(finish)
