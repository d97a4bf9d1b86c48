;;; Transcoders, and textual ports on top of binary ones.

(define-syntax define-symbol-syntax
  (syntax-rules ()
    ((_ name valid? symbols)
     (begin (define-syntax name (syntax-rules () ((_ symbol) (%symbol-among name symbols symbol))))
            (define (valid? x) (and (memq x 'symbols) #t))))))

(define-symbol-syntax buffer-mode buffer-mode? (none line block))
(define-symbol-syntax eol-style eol-style? (lf cr crlf nel crnel ls none))
(define-symbol-syntax error-handling-mode error-handling-mode? (ignore raise replace))

(define (native-eol-style) 'none)

(define-record-type transcoder
  (new-transcoder codec eol-style error-handling-mode)
  transcoder?
  (codec transcoder-codec)
  (eol-style transcoder-eol-style)
  (error-handling-mode transcoder-error-handling-mode))

(define make-transcoder
  (case-lambda
    ((codec) (make-transcoder codec (native-eol-style)))
    ((codec style) (make-transcoder codec style 'replace))
    ((codec style mode)
     (check 'make-transcoder codec? "a codec" codec)
     (check 'make-transcoder eol-style? "an end-of-line style" style)
     (check 'make-transcoder error-handling-mode? "ignore, raise or replace" mode)
     (new-transcoder codec style mode))))

(define native (new-transcoder utf-8 'none 'replace))

(define (native-transcoder) native)

(define (check-transcoder who transcoder) (check who transcoder? "a transcoder" transcoder))

(define (check-maybe-transcoder who transcoder)
  (when transcoder (check who transcoder? "a transcoder or #f" transcoder)))

;; Whether it does what every ordinary textual port does.
(define (native? transcoder)
  (and (eq? (transcoder-codec transcoder) utf-8)
       (eq? (transcoder-eol-style transcoder) 'none)
       (eq? (transcoder-error-handling-mode transcoder) 'replace)))

(define (transcoding-error part message irritants)
  (raise (condition part (make-message-condition message) (make-irritants-condition irritants))))

;; Decodes what the source has at hand, but waits for one character. An error is raised only when
;; the program reads past the characters before it. `before-feeding` is told of each start.
(define (decoding-feeder source transcoder before-feeding)
  (let ((decode ((codec-decoder (transcoder-codec transcoder)) source))
        (mode (transcoder-error-handling-mode transcoder))
        (joins-lines? (not (eq? (transcoder-eol-style transcoder) 'none)))
        (text (open-output-string))
        (after-return? #f)
        (failed? #f))
    (define (fail port)
      (set! failed? #f)
      (transcoding-error (make-i/o-decoding-error port) "cannot decode the input of" (list port)))
    ;; Gives how many characters it added.
    (define (add c)
      (let ((ends-pair? (and after-return? (or (eq? c #\newline) (eq? c #\x85)))))
        (set! after-return? (and joins-lines? (eq? c #\return)))
        (cond (ends-pair? 0)
              ((and joins-lines? (or (eq? c #\return) (eq? c #\x85) (eq? c #\x2028)))
               (newline text)
               1)
              (else (write-char c text) 1))))
    (lambda (port)
      (when failed? (fail port))
      (before-feeding)
      ;; A port that also writes must be able to give back what it has read ahead.
      (let ((most (if (output-port? port) 1 (max 4096 (%buffered-input port)))))
        ;; No character takes more than four bytes, so `sure` of them need no wait.
        (let loop ((count 0) (sure 0))
          (cond ((>= count most))
                ((> sure 0)
                 (let ((c (decode)))
                   (cond ((char? c) (loop (+ count (add c)) (- sure 1)))
                         (c)
                         ((eq? mode 'replace) (loop (+ count (add #\xfffd)) (- sure 1)))
                         ((eq? mode 'ignore) (loop count (- sure 1)))
                         ((eq? count 0) (fail port))
                         (else (set! failed? #t)))))
                (else (let ((bytes (%buffered-input source)))
                        (when (or (> bytes 0) (eq? count 0))
                          (loop count (max 1 (quotient bytes 4)))))))))
      (let ((decoded (%take-output text #t)))
        (%feed-port! port decoded (string-length decoded))))))

(define (line-ending style)
  (case style
    ((none lf) '(#\newline))
    ((cr) '(#\return))
    ((crlf) '(#\return #\newline))
    ((nel) '(#\x85))
    ((crnel) '(#\return #\x85))
    (else '(#\x2028))))

(define (encoding-sender sink transcoder before-sending)
  (let* ((text (open-output-string))
         (bytes (open-output-bytevector))
         (encode ((codec-encoder (transcoder-codec transcoder)) bytes))
         (ending (line-ending (transcoder-eol-style transcoder))))
    (define (pass-on) (write-bytevector (%take-output bytes #f) sink))
    (define (put c port)
      (unless (encode c)
        (case (transcoder-error-handling-mode transcoder)
          ((replace) (encode #\?))
          ((raise) (pass-on)
                   (transcoding-error (make-i/o-encoding-error port c) "cannot encode" (list c))))))
    (define (put-all s port)
      (do ((i 0 (+ i 1))) ((= i (string-length s)) (pass-on))
        (let ((c (string-ref s i)))
          (if (eq? c #\newline)
              (for-each (lambda (c) (put c port)) ending)
              (put c port)))))
    ;; The scratch port holds UTF-8 already.
    (define as-it-is? (and (eq? (transcoder-codec transcoder) utf-8) (equal? ending '(#\newline))))
    (lambda (port writer)
      (writer text)
      (let ((data (%take-output text (not as-it-is?))))
        (before-sending port)
        (if as-it-is? (write-bytevector data sink) (put-all data port))))))

(define (layered-port source transcoder)
  (let ((rewinds? (and (input-port? source) (output-port? source)
                       (port-has-port-position? source) (port-has-set-port-position!? source)))
        (mark #f))
    (define (set-mark!) (when rewinds? (set! mark (port-position source))))
    (define (rewind! port)
      (when (and mark (> (%buffered-input port) 0))
        (%discard-input! port)
        (set-port-position! source mark)))
    (make-driven-port
      #t
      (make-hooks (and (input-port? source) (decoding-feeder source transcoder set-mark!))
                  (and (output-port? source) (encoding-sender source transcoder rewind!))
                  (lambda (port) (flush-output-port source))
                  (lambda (port) (close-port source))
                  #f
                  #f
                  source))))

;; `source` is a binary port that no program holds. It may itself become the textual port.
(define (transcode source transcoder)
  (if transcoder
      (let ((port (cond ((or (port-driver source) (not (native? transcoder)))
                         (layered-port source transcoder))
                        (else (%make-textual! source) source))))
        (set-port-origin! port (list transcoder))
        port)
      source))

(define (transcoded-port binary transcoder)
  (unless (and (only-binary-port? binary) (open? binary))
    (%fail 'transcoded-port "an open binary port" binary))
  (check-transcoder 'transcoded-port transcoder)
  (let ((source (make-port (port-channel binary))))
    (set-port-driver! source (port-driver binary))
    (set-port-driver! binary #f)
    (set-port-channel! binary (%open-driven (input-port? source) (output-port? source) #f))
    (close-port binary)
    (let ((port (transcode source transcoder)))
      ;; A file is closed when the port that opened it dies.
      (set-port-origin! port (list transcoder binary))
      port)))

(define (port-transcoder port)
  (check-port 'port-transcoder port)
  (cond ((port-origin port) (car (port-origin port)))
        ((and (textual-port? port) (not (port-driver port))) native)
        (else #f)))

(define (bytevector->string bytes transcoder)
  (check 'bytevector->string bytevector? "a bytevector" bytes)
  (check-transcoder 'bytevector->string transcoder)
  (let ((text (get-string-all (transcode (open-input-bytevector bytes) transcoder))))
    (if (string? text) text (string))))

(define (string->bytevector s transcoder)
  (check 'string->bytevector string? "a string" s)
  (check-transcoder 'string->bytevector transcoder)
  (let ((sink (open-output-bytevector)))
    (write-string s (transcode sink transcoder))
    (%take-output sink #f)))
