;;; Codecs, which turn bytes into characters and back.

(define-record-type codec
  (make-codec name %decoder %encoder)
  codec?
  (name codec-name)
  ;; From a binary port, makes a thunk. That gives a character, the end of file, or #f for bytes
  ;; that stand for no character.
  (%decoder codec-decoder)
  ;; From a binary port, makes a procedure that writes a character, or gives #f if it cannot.
  (%encoder codec-encoder))

(define (latin-1-decoder source)
  (lambda ()
    (let ((byte (read-u8 source)))
      (if (fixnum? byte) (integer->char byte) byte))))

(define (latin-1-encoder sink)
  (lambda (c)
    (and (char<? c #\x100) (begin (write-u8 (char->integer c) sink) #t))))

;; The bounds on the second byte rule out overlong forms, surrogates and what lies past Unicode.
(define (utf-8-decoder source)
  (define (continue code left least greatest)
    (if (eq? left 0)
        (integer->char code)
        (let ((byte (peek-u8 source)))
          (and (fixnum? byte)
               (<= least byte greatest)
               (continue (+ (* code 64) (- (read-u8 source) #x80)) (- left 1) #x80 #xbf)))))
  (lambda ()
    (let ((byte (read-u8 source)))
      (cond ((eof-object? byte) byte)
            ((< byte #x80) (integer->char byte))
            ((< byte #xc2) #f)
            ((< byte #xe0) (continue (- byte #xc0) 1 #x80 #xbf))
            ((< byte #xf0)
             (continue (- byte #xe0) 2
                       (if (eq? byte #xe0) #xa0 #x80) (if (eq? byte #xed) #x9f #xbf)))
            ((< byte #xf5)
             (continue (- byte #xf0) 3
                       (if (eq? byte #xf0) #x90 #x80) (if (eq? byte #xf4) #x8f #xbf)))
            (else #f)))))

(define (utf-8-encoder sink)
  (lambda (c)
    (if (char<? c #\x80)
        (write-u8 (char->integer c) sink)
        (write-bytevector (string->utf8 (string c)) sink))
    #t))

;; A byte-order mark at the start chooses the order, which is otherwise big-endian.
(define (utf-16-decoder source)
  (let ((big? #t) (started? #f) (held #f))
    (define (next-unit)
      (let ((first (if held #f (read-u8 source))))
        (cond (held (let ((unit held)) (set! held #f) unit))
              ((eof-object? first) first)
              ((eof-object? (peek-u8 source)) #f)
              (big? (+ (* first 256) (read-u8 source)))
              (else (+ first (* (read-u8 source) 256))))))
    (define (after-high high)
      (let ((low (and (fixnum? (peek-u8 source)) (next-unit))))
        (cond ((not low) #f)
              ((<= #xdc00 low #xdfff)
               (integer->char (+ #x10000 (* (- high #xd800) #x400) (- low #xdc00))))
              (else (set! held low) #f))))
    (define (decode)
      (let ((unit (next-unit)) (first? (not started?)))
        (set! started? #t)
        (cond ((not (fixnum? unit)) unit)
              ((and first? (memv unit '(#xfeff #xfffe))) (set! big? (eq? unit #xfeff)) (decode))
              ((<= #xd800 unit #xdbff) (after-high unit))
              ((<= #xdc00 unit #xdfff) #f)
              (else (integer->char unit)))))
    decode))

(define (utf-16-encoder sink)
  (let ((started? #f))
    (define (put-unit unit)
      (write-u8 (quotient unit 256) sink)
      (write-u8 (remainder unit 256) sink))
    (lambda (c)
      (unless started? (set! started? #t) (put-unit #xfeff))
      (let ((code (char->integer c)))
        (cond ((< code #x10000) (put-unit code))
              (else (put-unit (+ #xd800 (quotient (- code #x10000) #x400)))
                    (put-unit (+ #xdc00 (remainder code #x400))))))
      #t)))

(define latin-1 (make-codec 'latin-1 latin-1-decoder latin-1-encoder))
(define utf-8 (make-codec 'utf-8 utf-8-decoder utf-8-encoder))
(define utf-16 (make-codec 'utf-16 utf-16-decoder utf-16-encoder))

(define (latin-1-codec) latin-1)
(define (utf-8-codec) utf-8)
(define (utf-16-codec) utf-16)
