;; Workers and channels, which the VM provides on request (vm/src/vm/workers).
(define-library (junco parallel)
  (export spawn join worker? make-channel channel? channel-put! channel-get channel-close!
          parallel-map processor-count)
  (import (scheme base) (scheme case-lambda) (junco internal checks)
          (only (junco primitives) %fail %list-length %request fixnum?))
  (begin
    (define (worker? object) (%request 'worker? object))
    (define (channel? object) (%request 'channel? object))

    (define (spawn procedure . arguments)
      (check-procedure 'spawn procedure)
      (%request 'spawn (cons procedure arguments)))

    (define (join worker) (%request 'join worker))

    (define make-channel
      (case-lambda
        (() (%request 'make-channel #f))
        ((capacity)
         (unless (and (fixnum? capacity) (> capacity 0))
           (%fail 'make-channel "a positive exact integer" capacity))
         (%request 'make-channel capacity))))

    (define (channel-put! channel value) (%request 'channel-put! channel value))
    (define (channel-get channel) (%request 'channel-get channel))
    (define (channel-close! channel) (%request 'channel-close! channel))
    (define (processor-count) (%request 'processor-count))

    ;; The items go out in runs, enough of them that workers which get slow ones need not finish last.
    (define runs-per-worker 32)

    ;; Gives a closed channel of runs, each with its index, and their number.
    (define (deal items size)
      (let ((runs (make-channel)))
        (let next ((rest items) (run '()) (left size) (index 0))
          (cond ((and (pair? rest) (> left 0)) (next (cdr rest) (cons (car rest) run) (- left 1) index))
                ((null? run) (channel-close! runs) (values runs index))
                (else (channel-put! runs (cons index (reverse run)))
                      (next rest '() size (+ index 1)))))))

    (define (drain channel)
      (let ((item (channel-get channel)))
        (if (eof-object? item) '() (cons item (drain channel)))))

    ;; A worker's job. If it fails it says in which run, and takes away those that nobody has begun.
    (define (map-runs procedure runs failures number)
      (let next ((done '()))
        (let ((run (channel-get runs)))
          (define (give-up raised)
            (channel-put! failures (cons (car run) number))
            (drain runs)
            (raise-continuable raised))
          (if (eof-object? run)
              done
              (let ((results (with-exception-handler give-up (lambda () (map procedure (cdr run))))))
                (next (cons (cons (car run) results) done)))))))

    ;; Raises what `map` would have: the error of the earliest item.
    (define (raise-earliest workers failures)
      (channel-close! failures)
      (let pick ((rest (drain failures)) (earliest #f))
        (cond ((pair? rest)
               (pick (cdr rest) (if (and earliest (< (car earliest) (caar rest))) earliest (car rest))))
              (earliest (join (vector-ref workers (cdr earliest))))
              (else (vector-for-each join workers)))))

    (define (map-on-workers procedure items count)
      (let*-values (((workers) (make-vector (min count (processor-count))))
                    ((size) (+ 1 (quotient (- count 1) (* runs-per-worker (vector-length workers)))))
                    ((runs run-count) (deal items size))
                    ((failures) (make-channel))
                    ((results) (make-vector run-count #f)))
        (define (collect worker)
          (for-each (lambda (run) (vector-set! results (car run) (cdr run))) (join worker))
          #t)
        (do ((i 0 (+ i 1))) ((= i (vector-length workers)))
          (vector-set! workers i (spawn map-runs procedure runs failures i)))
        (when (memq #f (map (lambda (worker) (guard (raised (#t #f)) (collect worker)))
                            (vector->list workers)))
          (raise-earliest workers failures))
        (apply append (vector->list results))))

    (define parallel-map
      (case-lambda
        ((procedure items)
         (check-procedure 'parallel-map procedure)
         (let ((count (%list-length 'parallel-map items)))
           (if (= count 0) '() (map-on-workers procedure items count))))
        ((procedure first . others)
         (check-procedure 'parallel-map procedure)
         (parallel-map (lambda (arguments) (apply procedure arguments))
                       (apply map list first others)))))))
