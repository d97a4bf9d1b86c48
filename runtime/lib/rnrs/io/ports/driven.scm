;;; Ports whose data come from procedures, or go to them.
;;;
;;; A primitive cannot call Scheme. So a reader gives up when such a port's buffer runs out, and is
;;; tried again once the buffer has been fed. Output is not buffered: each piece is formatted on a
;;; scratch port and passed on at once, so none is lost if the port is never closed.

;; Each is a procedure that takes the port, or #f.
(define-record-type hooks
  (make-hooks feed! send flush close position set-position! source)
  #f
  (feed! hook-feed!)
  ;; This also takes a procedure that writes to a port of its choice.
  (send hook-send)
  (flush hook-flush)
  (close hook-close)
  (position hook-position)
  (set-position! hook-set-position!)
  ;; The port beneath, if there is one.
  (source hook-source))

(define (hooks-of port)
  (let ((driver (port-driver port)))
    (and driver (driver 'hooks port))))

(define (make-driven-port textual? hooks)
  (define (driver operation port . operands)
    (if (eq? operation 'hooks) hooks (carry-out hooks operation port operands)))
  (let ((port (make-port (%open-driven (and (hook-feed! hooks) #t)
                                       (and (hook-send hooks) #t)
                                       textual?))))
    (set-port-driver! port driver)
    port))

(define (read-port operation port count)
  (let ((result (%read-port operation port count)))
    (cond ((eq? result (if #f #f))
           ((hook-feed! (hooks-of port)) port)
           (read-port operation port count))
          (else result))))

(define (carry-out hooks operation port operands)
  ;; On an unsuitable port the primitive is left to report the error.
  (define-syntax send
    (syntax-rules ()
      ((_ kind? (parameter ...) target call)
       (%apply (lambda (parameter ...)
                 (if (and (kind? port) (output-port-open? port))
                     ((hook-send hooks) port (lambda (target) call))
                     (let ((target port)) call))
                 (if #f #f))
               operands))))
  (define (close close-channel)
    (let ((was-open? (or (input-port-open? port) (output-port-open? port))))
      (close-channel port)
      (when (and was-open? (hook-close hooks)) ((hook-close hooks) port))
      (if #f #f)))
  (case operation
    ((write-char) (send textual-port? (c) to (%write-char c to)))
    ((newline) (send textual-port? () to (%newline to)))
    ((write-string) (send textual-port? (s start end) to (%write-string s to start end)))
    ((display) (send textual-port? (x) to (%display x to)))
    ((write) (send textual-port? (x) to (%write x to)))
    ((write-shared) (send textual-port? (x) to (%write-shared x to)))
    ((write-simple) (send textual-port? (x) to (%write-simple x to)))
    ((r6rs-display) (send textual-port? (x) to (%r6rs-display x to)))
    ((r6rs-write) (send textual-port? (x) to (%r6rs-write x to)))
    ((write-u8) (send binary-port? (byte) to (%write-u8 byte to)))
    ((write-bytevector) (send binary-port? (b start end) to (%write-bytevector b to start end)))
    ((flush-output-port)
     (%flush-output-port port)
     (when (hook-flush hooks) ((hook-flush hooks) port))
     (if #f #f))
    ((close-port) (close %close-port))
    ((close-input-port) (close %close-input-port))
    ((close-output-port) (close %close-output-port))
    ((char-ready? u8-ready?)
     (check-input operation port (if (eq? operation 'u8-ready?) binary-port? textual-port?))
     (or (> (%buffered-input port) 0) (not (hook-source hooks)) (u8-ready? (hook-source hooks))))
    ((read-bytevector!) (%apply (lambda (b start end) (read-into! b port start end)) operands))
    (else (read-port operation port (and (pair? operands) (car operands))))))

;; The primitive moves the position as it goes, so it cannot be tried twice. Here it only checks.
(define (read-into! bytes port start end)
  (%read-bytevector! bytes (open-input-bytevector (bytevector)) start end)
  (check-input 'read-bytevector! port binary-port?)
  (let* ((start (if (fixnum? start) start 0))
         (end (if (fixnum? end) end (bytevector-length bytes)))
         (data (read-port 'read-bytevector port (- end start))))
    (cond ((eof-object? data) data)
          (else (bytevector-copy! bytes start data) (bytevector-length data)))))

(define (unsuitable who port kind? direction)
  (%fail who
         (string-append (if (eq? kind? textual-port?) "an open textual " "an open binary ")
                        direction)
         port))

(define (check-input who port kind?)
  (unless (and (kind? port) (input-port-open? port)) (unsuitable who port kind? "input port")))

(define (check-output who port kind?)
  (unless (and (kind? port) (output-port-open? port)) (unsuitable who port kind? "output port")))

;; Custom ports.

(define (check-progress who count most)
  (unless (and (fixnum? count) (<= 0 count most))
    (%fail who "a count within the range that the procedure was given" count)))

;; The buffer grows with the data that a reader looks ahead at, to keep its retries few.
(define (custom-feeder who textual? read!)
  (let ((size 0) (buffer #f))
    (lambda (port)
      (let ((wanted (max 1024 (%buffered-input port))))
        (when (> wanted size)
          (set! size (* 2 wanted))
          (set! buffer (if textual? (make-string size #\space) (make-bytevector size 0)))))
      (let* ((data buffer) (room size) (count (read! data 0 room)))
        (check-progress who count room)
        (%feed-port! port data count)))))

(define (custom-sender who textual? write!)
  (let ((scratch (if textual? (open-output-string) (open-output-bytevector))))
    (lambda (port writer)
      (writer scratch)
      (let* ((data (%take-output scratch textual?))
             (end (if textual? (string-length data) (bytevector-length data))))
        ;; What has been read ahead lies past the place at which the program thinks it writes.
        (when (and (> (%buffered-input port) 0)
                   (port-has-port-position? port)
                   (port-has-set-port-position!? port))
          (set-port-position! port (port-position port)))
        (let loop ((start 0))
          (when (< start end)
            (let ((count (write! data start (- end start))))
              (check-progress who count (- end start))
              (loop (+ start count)))))))))

(define (make-custom-port who textual? id read! write! get-position set-position! close)
  (check who string? "a string" id)
  (for-each (lambda (hook) (when hook (check who procedure? "a procedure or #f" hook)))
            (list get-position set-position! close))
  (make-driven-port
    textual?
    (make-hooks (and read! (custom-feeder who textual? read!))
                (and write! (custom-sender who textual? write!))
                #f
                (and close (lambda (port) (close)))
                (and get-position
                     (lambda (port)
                       (let ((position (get-position)))
                         (cond ((exact-integer? position) (- position (%buffered-input port)))
                               (textual? position)
                               (else (%fail who "an exact integer as position" position))))))
                (and set-position! (lambda (port position) (set-position! position)))
                #f)))

(define-syntax define-custom-ports
  (syntax-rules ()
    ((_ textual? input output both)
     (begin
       (define (input id read! get-position set-position! close)
         (check-procedure 'input read!)
         (make-custom-port 'input textual? id read! #f get-position set-position! close))
       (define (output id write! get-position set-position! close)
         (check-procedure 'output write!)
         (make-custom-port 'output textual? id #f write! get-position set-position! close))
       (define (both id read! write! get-position set-position! close)
         (check-procedure 'both read!)
         (check-procedure 'both write!)
         (make-custom-port 'both textual? id read! write! get-position set-position! close))))))

(define-custom-ports #f make-custom-binary-input-port make-custom-binary-output-port
  make-custom-binary-input/output-port)

(define-custom-ports #t make-custom-textual-input-port make-custom-textual-output-port
  make-custom-textual-input/output-port)

;; Positions.

(define (check-port who port) (check who port? "a port" port))

(define (open? port) (or (input-port-open? port) (output-port-open? port)))

(define (can? who port hook)
  (check-port who port)
  (let ((hooks (hooks-of port)))
    (and (if hooks (hook hooks) (and (open? port) (%port-position port))) #t)))

(define (port-has-port-position? port) (can? 'port-has-port-position? port hook-position))

(define (port-has-set-port-position!? port)
  (can? 'port-has-set-port-position!? port hook-set-position!))

(define (check-can who port hook)
  (unless (and (can? who port hook) (open? port)) (%fail who "an open port with a position" port)))

(define (port-position port)
  (check-can 'port-position port hook-position)
  (let ((hooks (hooks-of port)))
    (if hooks ((hook-position hooks) port) (%port-position port))))

(define (set-port-position! port position)
  (check-can 'set-port-position! port hook-set-position!)
  (let ((hooks (hooks-of port)))
    (unless (and hooks (textual-port? port))
      (check 'set-port-position! exact-integer? "an exact integer" position))
    (cond ((and hooks (or (textual-port? port) (>= position 0)))
           (%discard-input! port)
           ((hook-set-position! hooks) port position)
           (if #f #f))
          ((or hooks (not (%set-port-position! port position)))
           (raise (condition (make-i/o-invalid-position-error position)
                             (make-i/o-port-error port)
                             (make-message-condition "set-port-position!: no such position:")
                             (make-irritants-condition (list position))))))))
