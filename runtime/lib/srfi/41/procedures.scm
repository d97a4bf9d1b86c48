;; The procedures on streams. None holds on to the part of a stream that it has passed.

(define-check a-stream stream? "a stream")

(define-syntax stream-let
  (syntax-rules ()
    ((_ loop ((name value) ...) first . rest)
     ((letrec ((loop (stream-lambda (name ...) first . rest))) loop) value ...))))

(define-procedure (list->stream (items a-list))
  (stream-let loop ((items items))
    (if (pair? items) (stream-cons (car items) (loop (cdr items))) stream-null)))

(define-check an-input-port input-port? "an input port")

(define-procedure (port->stream (port an-input-port (current-input-port)))
  (stream-let loop ()
    (let ((c (read-char port))) (if (eof-object? c) stream-null (stream-cons c (loop))))))

(define-procedure (stream-fold (combine a-procedure) initial (s a-stream))
  (do ((s s (stream-cdr s)) (result initial (combine result (stream-car s))))
      ((stream-null? s) result)))

(define stream->list
  (case-lambda
    ((s) (a-stream 'stream->list s) (reverse (stream-fold (lambda (rest x) (cons x rest)) '() s)))
    ((count s)
     (a-count 'stream->list count)
     (a-stream 'stream->list s)
     (stream->list (stream-take count s)))))

(define-procedure (stream-length (s a-stream))
  (do ((s s (stream-cdr s)) (count 0 (+ count 1))) ((stream-null? s) count)))

(define-procedure (stream-ref (s a-stream) (index a-count))
  (do ((s s (stream-cdr s)) (i index (- i 1)))
      ((or (stream-null? s) (= i 0))
       (if (stream-null? s)
           (%fail 'stream-ref "an index within the stream" index)
           (stream-car s)))))

(define-procedure (stream-concat (streams a-stream))
  (stream-let loop ((s stream-null) (others streams))
    (cond ((stream-pair? s) (stream-cons (stream-car s) (loop (stream-cdr s) others)))
          ((stream-null? others) stream-null)
          (else (let ((s (stream-car others)))
                  (a-stream 'stream-concat s)
                  (loop s (stream-cdr others)))))))

;; The last stream is shared, so that appending in tail position takes constant time an element.
(define (stream-append . streams)
  (check-each 'stream-append a-stream streams)
  (stream-let loop ((s stream-null) (others streams))
    (cond ((null? others) s)
          ((stream-null? s) (loop (car others) (cdr others)))
          (else (stream-cons (stream-car s) (loop (stream-cdr s) others))))))

(define (stream-constant . items)
  (stream-let loop ((rest items))
    (cond ((pair? rest) (stream-cons (car rest) (loop (cdr rest))))
          ((pair? items) (loop items))
          (else stream-null))))

(define-procedure (stream-drop (count a-count) (s a-stream))
  (stream-let loop ((count count) (s s))
    (if (or (= count 0) (stream-null? s)) s (loop (- count 1) (stream-cdr s)))))

(define-procedure (stream-take (count a-count) (s a-stream))
  (stream-let loop ((count count) (s s))
    (if (or (= count 0) (stream-null? s))
        stream-null
        (stream-cons (stream-car s) (loop (- count 1) (stream-cdr s))))))

(define-procedure (stream-drop-while (drop? a-procedure) (s a-stream))
  (stream-let loop ((s s))
    (if (and (stream-pair? s) (drop? (stream-car s))) (loop (stream-cdr s)) s)))

(define-procedure (stream-take-while (keep? a-procedure) (s a-stream))
  (stream-let loop ((s s))
    (if (and (stream-pair? s) (keep? (stream-car s)))
        (stream-cons (stream-car s) (loop (stream-cdr s)))
        stream-null)))

(define-procedure (stream-filter (keep? a-procedure) (s a-stream))
  (stream-let loop ((s s))
    (cond ((stream-null? s) s)
          ((keep? (stream-car s)) (stream-cons (stream-car s) (loop (stream-cdr s))))
          (else (loop (stream-cdr s))))))

(define (map-streams who change streams)
  (check-each who a-stream streams)
  (stream-let loop ((streams streams))
    (if (any stream-null? streams)
        stream-null
        (stream-cons (apply change (map stream-car streams)) (loop (map stream-cdr streams))))))

(define-procedure (stream-map (change a-procedure) (s a-stream) . others)
  (if (null? others)
      (stream-let loop ((s s))
        (if (stream-null? s) s (stream-cons (change (stream-car s)) (loop (stream-cdr s)))))
      (map-streams 'stream-map change (cons s others))))

(define (stream-zip s . others) (map-streams 'stream-zip list (cons s others)))

(define-procedure (stream-for-each (visit a-procedure) s . others)
  (check-each 'stream-for-each a-stream (cons s others))
  (do ((streams (cons s others) (map stream-cdr streams))) ((any stream-null? streams))
    (apply visit (map stream-car streams))))

(define-procedure (stream-iterate (next a-procedure) first)
  (stream-let loop ((x first)) (stream-cons x (loop (next x)))))

(define-procedure (stream-from (first a-number) (step a-number 1))
  (stream-iterate (lambda (x) (+ x step)) first))

(define-procedure (stream-range (first a-real) (past a-real)
                                (step a-real
                                      (if (and (real? first) (real? past) (> first past)) -1 1)))
  (stream-let loop ((x first))
    (if (if (< step 0) (> x past) (< x past)) (stream-cons x (loop (+ x step))) stream-null)))

(define-procedure (stream-reverse (s a-stream))
  (stream-let loop ((s s) (reversed stream-null))
    (if (stream-null? s) reversed (loop (stream-cdr s) (stream-cons (stream-car s) reversed)))))

(define-procedure (stream-scan (combine a-procedure) initial (s a-stream))
  (stream-let loop ((result initial) (s s))
    (stream-cons result
                 (if (stream-null? s) s (loop (combine result (stream-car s)) (stream-cdr s))))))

(define-procedure (stream-unfold (element a-procedure) (more? a-procedure) (next a-procedure) seed)
  (stream-let loop ((seed seed))
    (if (more? seed) (stream-cons (element seed) (loop (next seed))) stream-null)))

;; Each round gives the next seed and, for each stream, its next elements, #f for none, or () to
;; end.
(define-procedure (stream-unfolds (step a-procedure) seed)
  (define rounds
    (stream-let loop ((seed seed))
      (let-values (((seed . results) (step seed))) (stream-cons results (loop seed)))))
  (define (output i)
    (stream-let loop ((rounds rounds))
      (let ((result (list-ref (stream-car rounds) i)))
        (cond ((null? result) stream-null)
              ((not result) (loop (stream-cdr rounds)))
              (else (a-list 'stream-unfolds result)
                    (stream-append (list->stream result) (loop (stream-cdr rounds))))))))
  (do ((i (length (stream-car rounds)) (- i 1)) (outputs '() (cons (output (- i 1)) outputs)))
      ((= i 0) (apply values outputs))))
