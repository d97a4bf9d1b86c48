;;; Ports on files, on memory and on the standard streams.

(define-enumeration file-option (no-create no-fail no-truncate) file-options)

(define-syntax define-file-opener
  (syntax-rules ()
    ((_ (name path options mode) binary-port)
     (define name
       (case-lambda
         ((path) (name path (file-options)))
         ((path set) (name path set 'block))
         ((path set mode) (name path set mode #f))
         ((path set mode transcoder)
          (check 'name enum-set? "file options" set)
          (check 'name buffer-mode? "a buffer mode" mode)
          (check-maybe-transcoder 'name transcoder)
          (let ((options (enum-set->list (enum-set-projection set (file-options)))))
            (transcode binary-port transcoder))))))))

(define (open-for-output who path options mode)
  (let ((port (open-file who path (cons 'output options))))
    (%set-buffer-mode! port mode)
    port))

(define-file-opener (open-file-input-port path options mode)
  (open-file 'open-file-input-port path '(input)))

(define-file-opener (open-file-output-port path options mode)
  (open-for-output 'open-file-output-port path options mode))

(define-file-opener (open-file-input/output-port path options mode)
  (open-two-way 'open-file-input/output-port path options mode))

;; The file is opened once for each direction, and the position is handed over at each turn.
(define (open-two-way who path options mode)
  (let* ((out (open-for-output who path options mode))
         (in (open-file who path '(input)))
         (seeks? (port-has-port-position? in))
         (active out))
    (define (turn-to! next)
      (unless (eq? next active)
        (flush-output-port out)
        (when seeks? (set-port-position! next (port-position active)))
        (set! active next)))
    (define (position port) (- (port-position active) (%buffered-input port)))
    (define (feed! port) (turn-to! in) (feed-from! in port))
    (define (send port writer)
      (when (and seeks? (eq? active in))
        (set-port-position! in (position port))
        (%discard-input! port))
      (turn-to! out)
      (writer out))
    (make-driven-port #f
                      (make-hooks feed!
                                  send
                                  (lambda (port) (flush-output-port out))
                                  (lambda (port) (close-port in) (close-port out))
                                  (and seeks? position)
                                  (and seeks? (lambda (port to) (set-port-position! active to)))
                                  out))))

(define (feed-from! source port)
  (let ((bytes (get-bytevector-some source)))
    (if (eof-object? bytes)
        (%feed-port! port (bytevector) 0)
        (%feed-port! port bytes (bytevector-length bytes)))))

(define (output-port-buffer-mode port)
  (check 'output-port-buffer-mode output-port? "an output port" port)
  (let* ((hooks (hooks-of port)) (source (and hooks (hook-source hooks))))
    (if source (output-port-buffer-mode source) (%buffer-mode port))))

;; These share the stream and its buffer with the textual port, but are closed apart from it.
(define (standard-input-port)
  (let ((source (make-port (%open-standard 0))))
    (define (feed! port) (feed-from! source port))
    (make-driven-port #f (make-hooks feed! #f #f #f #f #f source))))

(define (binary-view-of number)
  (let ((sink (make-port (%open-standard number))))
    (define (flush port) (when (output-port-open? sink) (flush-output-port sink)))
    (define (send port writer) (writer sink))
    (make-driven-port #f (make-hooks #f send flush flush #f #f sink))))

(define (standard-output-port) (binary-view-of 1))
(define (standard-error-port) (binary-view-of 2))

(define open-bytevector-input-port
  (case-lambda
    ((bytes) (open-bytevector-input-port bytes #f))
    ((bytes transcoder)
     (check 'open-bytevector-input-port bytevector? "a bytevector" bytes)
     (check-maybe-transcoder 'open-bytevector-input-port transcoder)
     (transcode (open-input-bytevector bytes) transcoder))))

(define (open-string-input-port s)
  (check 'open-string-input-port string? "a string" s)
  (open-input-string s))

(define (open-bytes-accumulator who transcoder)
  (check-maybe-transcoder who transcoder)
  (let ((sink (open-output-bytevector)))
    (values (transcode sink transcoder) (lambda () (%take-output sink #f)))))

(define open-bytevector-output-port
  (case-lambda
    (() (open-bytevector-output-port #f))
    ((transcoder) (open-bytes-accumulator 'open-bytevector-output-port transcoder))))

(define (open-string-output-port)
  (let ((port (open-output-string)))
    (values port (lambda () (%take-output port #t)))))

(define (accumulate proc port extract)
  (proc port)
  (close-port port)
  (extract))

(define call-with-bytevector-output-port
  (case-lambda
    ((proc) (call-with-bytevector-output-port proc #f))
    ((proc transcoder)
     (check-procedure 'call-with-bytevector-output-port proc)
     (let-values (((port extract)
                   (open-bytes-accumulator 'call-with-bytevector-output-port transcoder)))
       (accumulate proc port extract)))))

(define (call-with-string-output-port proc)
  (check-procedure 'call-with-string-output-port proc)
  (let-values (((port extract) (open-string-output-port)))
    (accumulate proc port extract)))
