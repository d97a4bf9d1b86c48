;;; The procedures of (scheme base) on ports.
;;;
;;; A port is a record around a channel, whose fields runtime/src/ports/channel.rs describes. A
;;; character or a byte moves to or from the channel's buffer here, where the compiler can
;;; inline it. Everything else, errors included, is left to the primitives.
;;;
;;; R6RS's custom and transcoded ports also have a *driver*: a procedure that takes the name of an
;;; operation, the port and the operands, and stands in for the primitive.
(define-library (junco internal ports)
  (export binary-port? call-with-port char-ready? close-input-port close-output-port close-port
          current-error-port current-input-port current-output-port eof-object eof-object?
          flush-output-port get-output-bytevector get-output-string input-port-open? input-port?
          newline open-input-bytevector open-input-string open-output-bytevector
          open-output-string output-port-open? output-port? peek-char peek-u8 port?
          read-bytevector read-bytevector! read-char read-line read-string read-u8 textual-port?
          u8-ready? write-bytevector write-char write-string write-u8
          ;; For the other libraries of ports.
          make-port define-with-port unless-driven port-channel set-port-channel! port-driver
          set-port-driver! port-origin set-port-origin! quick-read-char quick-peek-char
          quick-read-u8 quick-peek-u8 quick-write-char quick-write-u8)
  (import (junco primitives) (junco internal syntax) (junco internal control))
  (begin
    (define-record-type port
      (make-port channel)
      port?
      (channel port-channel set-port-channel!)
      (driver port-driver set-port-driver!)
      ;; For a transcoded port, a list of its transcoder and then whatever it must keep alive.
      (origin port-origin set-port-origin!))

    (define (standard-port-parameter who number suitable? expected)
      (make-parameter (make-port (%open-standard number))
                      (lambda (port) (if (suitable? port) port (%fail who expected port)))))

    (define current-input-port
      (standard-port-parameter 'current-input-port 0 input-port? "an input port"))
    (define current-output-port
      (standard-port-parameter 'current-output-port 1 output-port? "an output port"))
    (define current-error-port
      (standard-port-parameter 'current-error-port 2 output-port? "an output port"))

    ;; Defines a procedure whose argument `port` defaults to `(current)`, as do any after it to
    ;; absence. The body is repeated, so that every case is small enough to inline.
    (define-syntax define-with-port
      (syntax-rules ()
        ((_ (name arg ... (port current)) body)
         (define name
           (case-lambda
             ((arg ...) (let ((port (current))) body))
             ((arg ... port) body))))
        ((_ (name arg (port current) start end) body)
         (define name
           (case-lambda
             ((arg) (let ((port (current)) (start (%absent)) (end (%absent))) body))
             ((arg port) (let ((start (%absent)) (end (%absent))) body))
             ((arg port start) (let ((end (%absent))) body))
             ((arg port start end) body))))))

    (define-syntax position (syntax-rules () ((_ channel) (%record-ref channel 1))))
    (define-syntax advance! (syntax-rules () ((_ channel i) (%record-set! channel 1 (+ i 1)))))
    (define-syntax read-char-limit (syntax-rules () ((_ channel) (%record-ref channel 2))))
    (define-syntax read-u8-limit (syntax-rules () ((_ channel) (%record-ref channel 3))))
    (define-syntax write-char-limit (syntax-rules () ((_ channel) (%record-ref channel 4))))
    (define-syntax write-u8-limit (syntax-rules () ((_ channel) (%record-ref channel 5))))
    (define-syntax source (syntax-rules () ((_ channel) (%record-ref channel 6))))
    (define-syntax source-position (syntax-rules () ((_ channel) (%record-ref channel 7))))
    (define-syntax source-limit (syntax-rules () ((_ channel) (%record-ref channel 8))))
    (define-syntax sink (syntax-rules () ((_ channel) (%record-ref channel 9))))
    (define-syntax sink-position (syntax-rules () ((_ channel) (%record-ref channel 10))))
    (define-syntax sink-limit (syntax-rules () ((_ channel) (%record-ref channel 11))))
    (define-syntax device (syntax-rules () ((_ channel) (%record-ref channel 14))))

    ;; Tells the compiler what every channel guarantees, so that it leaves out the checks.
    (define-syntax given
      (syntax-rules () ((_ fact ...) (begin (unless fact (%unreachable)) ...))))

    ;; Evaluates `quick` if the position `i` in the port's buffer is below the limit, and otherwise
    ;; `slow`.
    (define-syntax if-buffered
      (syntax-rules ()
        ((_ (port limit channel buffer i) quick slow)
         (if (port? port)
             (let* ((channel (%record-ref port 0)) (i (position channel)) (end (limit channel)))
               (given (fixnum? i) (fixnum? end))
               (if (< i end)
                   (let ((buffer (%record-ref channel 0)))
                     (given (bytevector? buffer) (>= i 0) (< i (bytevector-length buffer)))
                     quick)
                   slow))
             slow))))

    ;; Evaluates `plain`, unless the port has a driver, which is then given the operation.
    (define-syntax unless-driven
      (syntax-rules ()
        ((_ (operation port operand ...) plain)
         (let ((driver (and (port? port) (%record-ref port 1))))
           (if driver (driver 'operation port operand ...) plain)))))

    ;; The character of two or three bytes at `i`, which is consumed if `consume?`, or else #f.
    (define (decode-char channel buffer i consume?)
      (define (bits-at offset)
        (if (< (+ i offset) (read-char-limit channel))
            (bitwise-xor (bytevector-u8-ref buffer (+ i offset)) #x80)
            #xff))
      (define (take code size)
        (when consume? (advance! channel (+ i size -1)))
        (integer->char code))
      (let ((first (bytevector-u8-ref buffer i)) (second (bits-at 1)))
        (cond ((or (< first #xc2) (> second #x3f)) #f)
              ((< first #xe0) (take (+ (* (- first #xc0) 64) second) 2))
              (else (let* ((third (bits-at 2))
                           (code (+ (* (- first #xe0) 4096) (* second 64) third)))
                      (and (<= third #x3f) (<= #x800 code #xd7ff) (take code 3)))))))

    ;; The same for the next character of a long string that the port reads in place.
    (define (source-char port consume?)
      (and (port? port)
           (let* ((channel (%record-ref port 0))
                  (i (source-position channel))
                  (end (source-limit channel)))
             (given (fixnum? i) (fixnum? end))
             (and (< i end)
                  (let ((text (source channel)))
                    (given (string? text) (>= i 0) (< i (string-length text)))
                    (when consume? (%record-set! channel 7 (+ i 1)))
                    (string-ref text i))))))

    ;; Puts a character of two or three bytes at `i`, if it is one and there is room. A string
    ;; port that is given a wide one starts a sink instead.
    (define (encode-char! channel buffer i code)
      (define (put! offset mark bits) (bytevector-u8-set! buffer (+ i offset) (+ mark bits)))
      (let ((end (write-char-limit channel)))
        (given (fixnum? end))
        (cond ((or (>= (+ i 2) end) (and (> code #xff) (not (device channel)))) #f)
              ((< code #x800)
               (put! 0 #xc0 (arithmetic-shift code -6))
               (put! 1 #x80 (bitwise-and code #x3f))
               (advance! channel (+ i 1))
               #t)
              ((< code #x10000)
               (put! 0 #xe0 (arithmetic-shift code -12))
               (put! 1 #x80 (bitwise-and (arithmetic-shift code -6) #x3f))
               (put! 2 #x80 (bitwise-and code #x3f))
               (advance! channel (+ i 2))
               #t)
              (else #f))))

    (define u32 (%numeric-type 'u32))

    ;; Puts a character into the port's sink, if it has one with room.
    (define (sink-char! c port)
      (and (port? port)
           (let* ((channel (%record-ref port 0))
                  (i (sink-position channel))
                  (end (sink-limit channel)))
             (given (fixnum? i) (fixnum? end))
             (and (< i end)
                  (let ((room (sink channel)))
                    (given (bytevector? room) (>= i 0) (< i (bytevector-length room)))
                    (%record-set! channel 10 (+ i 4))
                    (%packed-set! 'write-char u32 room i (char->integer c))
                    #t)))))

    (define-syntax quick-char
      (syntax-rules ()
        ((_ port consume? slow)
         (if-buffered (port read-char-limit channel buffer i)
           (let ((byte (bytevector-u8-ref buffer i)))
             (if (< byte 128)
                 (begin (when consume? (advance! channel i)) (integer->char byte))
                 (or (decode-char channel buffer i consume?) slow)))
           (or (source-char port consume?) slow)))))

    ;; Each of these evaluates `slow` if the buffer cannot serve it.
    (define-syntax quick-read-char (syntax-rules () ((_ port slow) (quick-char port #t slow))))
    (define-syntax quick-peek-char (syntax-rules () ((_ port slow) (quick-char port #f slow))))

    (define-syntax quick-read-u8
      (syntax-rules ()
        ((_ port slow)
         (if-buffered (port read-u8-limit channel buffer i)
           (begin (advance! channel i) (bytevector-u8-ref buffer i))
           slow))))

    (define-syntax quick-peek-u8
      (syntax-rules ()
        ((_ port slow)
         (if-buffered (port read-u8-limit channel buffer i) (bytevector-u8-ref buffer i) slow))))

    (define-syntax quick-write-char
      (syntax-rules ()
        ((_ c port slow)
         (if (char? c)
             (if-buffered (port write-char-limit channel buffer i)
               (let ((code (char->integer c)))
                 (cond ((< code 128) (bytevector-u8-set! buffer i code) (advance! channel i))
                       (else (unless (encode-char! channel buffer i code) slow))))
               (unless (sink-char! c port) slow))
             slow))))

    (define-syntax quick-write-u8
      (syntax-rules ()
        ((_ byte port slow)
         (if (and (fixnum? byte) (<= 0 byte 255))
             (if-buffered (port write-u8-limit channel buffer i)
               (begin (bytevector-u8-set! buffer i byte) (advance! channel i))
               slow)
             slow))))

    (define (slow-read-char port) (unless-driven (read-char port) (%read-char port)))
    (define (slow-peek-char port) (unless-driven (peek-char port) (%peek-char port)))
    (define (slow-read-u8 port) (unless-driven (read-u8 port) (%read-u8 port)))
    (define (slow-peek-u8 port) (unless-driven (peek-u8 port) (%peek-u8 port)))
    (define (slow-write-char c port) (unless-driven (write-char port c) (%write-char c port)))
    (define (slow-write-u8 byte port) (unless-driven (write-u8 port byte) (%write-u8 byte port)))

    (define-with-port (read-char (port current-input-port))
      (quick-read-char port (slow-read-char port)))

    (define-with-port (peek-char (port current-input-port))
      (quick-peek-char port (slow-peek-char port)))

    (define-with-port (read-u8 (port current-input-port)) (quick-read-u8 port (slow-read-u8 port)))
    (define-with-port (peek-u8 (port current-input-port)) (quick-peek-u8 port (slow-peek-u8 port)))

    (define-with-port (write-char c (port current-output-port))
      (quick-write-char c port (slow-write-char c port)))

    (define-with-port (write-u8 byte (port current-output-port))
      (quick-write-u8 byte port (slow-write-u8 byte port)))

    (define-with-port (newline (port current-output-port))
      (if-buffered (port write-char-limit channel buffer i)
        (begin (bytevector-u8-set! buffer i 10) (advance! channel i))
        (unless-driven (newline port) (%newline port))))

    (define-with-port (read-line (port current-input-port))
      (unless-driven (read-line port) (%read-line port)))

    (define-with-port (read-string k (port current-input-port))
      (unless-driven (read-string port k) (%read-string k port)))

    (define-with-port (read-bytevector k (port current-input-port))
      (unless-driven (read-bytevector port k) (%read-bytevector k port)))

    (define-with-port (read-bytevector! bytes (port current-input-port) start end)
      (unless-driven (read-bytevector! port bytes start end)
        (%read-bytevector! bytes port start end)))

    (define-with-port (char-ready? (port current-input-port))
      (unless-driven (char-ready? port) (%char-ready? port)))

    (define-with-port (u8-ready? (port current-input-port))
      (unless-driven (u8-ready? port) (%u8-ready? port)))

    (define-with-port (write-string s (port current-output-port) start end)
      (unless-driven (write-string port s start end) (%write-string s port start end)))

    (define-with-port (write-bytevector bytes (port current-output-port) start end)
      (unless-driven (write-bytevector port bytes start end)
        (%write-bytevector bytes port start end)))

    (define-with-port (flush-output-port (port current-output-port))
      (unless-driven (flush-output-port port) (%flush-output-port port)))

    (define (close-port port) (unless-driven (close-port port) (%close-port port)))

    (define (close-input-port port)
      (unless-driven (close-input-port port) (%close-input-port port)))

    (define (close-output-port port)
      (unless-driven (close-output-port port) (%close-output-port port)))

    (define (open-input-string s) (make-port (%open-input-string s)))
    (define (open-input-bytevector bytes) (make-port (%open-input-bytevector bytes)))
    (define (open-output-string) (make-port (%open-output-string)))
    (define (open-output-bytevector) (make-port (%open-output-bytevector)))

    (define (call-with-port port proc)
      (unless (port? port) (%fail 'call-with-port "a port" port))
      (unless (procedure? proc) (%fail 'call-with-port "a procedure" proc))
      (call-with-values (lambda () (proc port))
        (lambda results
          (close-port port)
          (%apply values results))))))
