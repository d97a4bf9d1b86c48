;;; Reading and writing. A byte or a character takes the same quick path as in R7RS.

(define-syntax checked
  (syntax-rules ()
    ((_ (check-direction who port kind?) expression)
     (begin (check-direction 'who port kind?) expression))))

(define (get-u8 port)
  (quick-read-u8 port (checked (check-input get-u8 port binary-port?) (read-u8 port))))

(define (lookahead-u8 port)
  (quick-peek-u8 port (checked (check-input lookahead-u8 port binary-port?) (peek-u8 port))))

(define (get-char port)
  (quick-read-char port (checked (check-input get-char port textual-port?) (read-char port))))

(define (lookahead-char port)
  (quick-peek-char port (checked (check-input lookahead-char port textual-port?) (peek-char port))))

(define (put-u8 port byte) (quick-write-u8 byte port (put-u8-slowly port byte)))

(define (put-u8-slowly port byte)
  (check-output 'put-u8 port binary-port?)
  (unless (and (fixnum? byte) (<= 0 byte 255)) (%fail 'put-u8 "a byte, from 0 to 255" byte))
  (write-u8 byte port))

(define (put-char port c) (quick-write-char c port (put-char-slowly port c)))

(define (put-char-slowly port c)
  (check-output 'put-char port textual-port?)
  (check 'put-char char? "a character" c)
  (write-char c port))

(define (port-eof? port)
  (unless (and (input-port? port) (input-port-open? port))
    (%fail 'port-eof? "an open input port" port))
  (eof-object? (if (textual-port? port) (peek-char port) (peek-u8 port))))

(define (check-span who start count size)
  (check-count who start)
  (check-count who count)
  (when (> start size) (%fail who "a start within the sequence" start))
  (when (> (+ start count) size) (%fail who "a count that fits the sequence" count)))

(define (get-bytevector-n port count)
  (check-input 'get-bytevector-n port binary-port?)
  (check-count 'get-bytevector-n count)
  (read-bytevector count port))

(define (get-bytevector-n! port bytes start count)
  (check-input 'get-bytevector-n! port binary-port?)
  (check 'get-bytevector-n! bytevector? "a bytevector" bytes)
  (check-span 'get-bytevector-n! start count (bytevector-length bytes))
  (read-bytevector! bytes port start (+ start count)))

(define (get-bytevector-some port)
  (check-input 'get-bytevector-some port binary-port?)
  (peek-u8 port)
  (read-bytevector (max 1 (%buffered-input port)) port))

(define (get-bytevector-all port) (read-port 'get-bytevector-all port #f))
(define (get-string-all port) (read-port 'get-string-all port #f))
(define (get-line port) (read-port 'get-line port #f))

(define (get-string-n port count)
  (check-input 'get-string-n port textual-port?)
  (check-count 'get-string-n count)
  (read-string count port))

(define (get-string-n! port s start count)
  (check-input 'get-string-n! port textual-port?)
  (check 'get-string-n! string? "a string" s)
  (check-span 'get-string-n! start count (string-length s))
  (let ((text (read-string count port)))
    (cond ((eof-object? text) text)
          (else (string-copy! s start text) (string-length text)))))

(define (get-datum port)
  (check-input 'get-datum port textual-port?)
  (read port))

(define-syntax define-sequence-writer
  (syntax-rules ()
    ((_ name kind? valid? expected size-of write-range)
     (define name
       (case-lambda
         ((port data) (name port data 0))
         ((port data start)
          (check 'name valid? expected data)
          (check-span 'name start 0 (size-of data))
          (name port data start (- (size-of data) start)))
         ((port data start count)
          (check-output 'name port kind?)
          (check 'name valid? expected data)
          (check-span 'name start count (size-of data))
          (write-range data port start (+ start count))))))))

(define-sequence-writer put-bytevector binary-port? bytevector? "a bytevector" bytevector-length
  write-bytevector)

(define-sequence-writer put-string textual-port? string? "a string" string-length write-string)

(define (put-datum port datum)
  (check-output 'put-datum port textual-port?)
  (unless-driven (r6rs-write port datum) (%r6rs-write datum port)))
