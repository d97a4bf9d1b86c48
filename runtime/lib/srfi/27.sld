;; Sources of random bits. Every source starts in the same state, so runs repeat until one is
;; randomised.
(define-library (srfi 27)
  (export random-integer random-real default-random-source make-random-source random-source?
          random-source-state-ref random-source-state-set! random-source-randomize!
          random-source-pseudo-randomize! random-source-make-integers random-source-make-reals)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (begin
    (define-record-type random-source
      (state->source %state)
      random-source?
      (%state source-state set-source-state!))

    (define (check-source who source) (check who random-source? "a random source" source))

    (define (make-random-source) (state->source (%random-state 0 0)))
    ;; Workers that drew the same numbers would only repeat each other's work.
    (define default-random-source (state->source (%random-state 0 (%request 'worker-number))))

    (define (random-integer n) (%random-integer (source-state default-random-source) n))
    (define (random-real) (%random-real (source-state default-random-source)))

    (define (random-source-state-ref source)
      (check-source 'random-source-state-ref source)
      (bytevector-copy (source-state source)))

    (define (random-source-state-set! source state)
      (check-source 'random-source-state-set! source)
      (let ((size (bytevector-length (source-state source))))
        (unless (and (bytevector? state)
                     (= (bytevector-length state) size)
                     (not (equal? state (make-bytevector size 0))))
          (%fail 'random-source-state-set! "a state from random-source-state-ref" state)))
      (set-source-state! source (bytevector-copy state)))

    (define (random-source-randomize! source)
      (check-source 'random-source-randomize! source)
      (set-source-state! source (%random-state)))

    (define (random-source-pseudo-randomize! source i j)
      (check-source 'random-source-pseudo-randomize! source)
      (set-source-state! source (%random-state i j)))

    (define (random-source-make-integers source)
      (check-source 'random-source-make-integers source)
      (lambda (n) (%random-integer (source-state source) n)))

    (define random-source-make-reals
      (case-lambda
        ((source)
         (check-source 'random-source-make-reals source)
         (lambda () (%random-real (source-state source))))
        ((source unit)
         (check-source 'random-source-make-reals source)
         (unless (and (real? unit) (< 0 unit 1))
           (%fail 'random-source-make-reals "a unit between 0 and 1" unit))
         (let ((steps (ceiling (/ (exact unit)))))
           (define (draw) (/ (+ 1 (%random-integer (source-state source) (- steps 1))) steps))
           ;; Rounding to a flonum may reach 1, which is not allowed.
           (define (draw-flonum) (let ((x (inexact (draw)))) (if (< x 1) x (draw-flonum))))
           (cond ((exact? unit) draw)
                 ((< unit 1e-15) draw-flonum)
                 (else (random-source-make-reals source)))))))))
