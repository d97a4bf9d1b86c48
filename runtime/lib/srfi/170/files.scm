;; Opening, making, changing and describing files.

;; Defines a procedure that passes its arguments to a primitive, and names `subjects` in its errors.
(define-syntax define-call
  (syntax-rules ()
    ((_ primitive (name (parameter . check) ...) subjects)
     (define-procedure (name (parameter . check) ...)
       (system-call 'name subjects (primitive parameter ...))))))

(define binary-input 'binary-input)
(define textual-input 'textual-input)
(define binary-output 'binary-output)
(define textual-output 'textual-output)
(define binary-input/output 'binary-input/output)
(define buffer-none 'buffer-none)
(define buffer-block 'buffer-block)
(define buffer-line 'buffer-line)

(define open/append (%system-constant 'O_APPEND))
(define open/create (%system-constant 'O_CREAT))
(define open/exclusive (%system-constant 'O_EXCL))
(define open/nofollow (%system-constant 'O_NOFOLLOW))
(define open/truncate (%system-constant 'O_TRUNC))

(define (port-kind? x) (memq x '(binary-input textual-input binary-output textual-output)))
(define (buffering? x) (memq x '(buffer-none buffer-block buffer-line)))
(define (file? x) (or (string? x) (port? x)))
(define-check a-port-kind port-kind? "a type of port, such as textual-input")
(define-check a-buffering buffering? "buffer-none, buffer-block or buffer-line")
(define-check a-file file? "a file's name or a port")

(define-procedure (open-file (name a-string) kind (flags a-count) (mode a-count #o666)
                             (buffering a-buffering buffer-block))
  (define (open kind)
    (a-port-kind 'open-file kind)
    (channel->port (system-call 'open-file (name) (%open-file name kind flags mode buffering))))
  (if (eq? kind binary-input/output)
      (reopen-both-ways name (open binary-output) (not (= 0 (bitwise-and flags open/append))))
      (open kind)))

;; Opening `port` has made, emptied or refused the file, as the flags ask.
(define (reopen-both-ways name port at-end?)
  (let ((both (open-file-input/output-port name (file-options no-create no-truncate))))
    (when at-end? (set-port-position! both (file-info:size (file-info port))))
    (close-port port)
    both))

(define-procedure (fd->port (number a-count) (kind a-port-kind)
                            (buffering a-buffering buffer-block))
  (channel->port (system-call 'fd->port (number) (%fd->port number kind buffering))))

(define owner/unchanged -1)
(define group/unchanged -1)

(define-call %create-fifo (create-fifo (name a-string) (mode a-count #o664)) (name))
(define-call %create-hard-link (create-hard-link (old a-string) (new a-string)) (old new))
(define-call %create-symlink (create-symlink (old a-string) (new a-string)) (old new))
(define-call %read-symlink (read-symlink (name a-string)) (name))
(define-call %rename-file (rename-file (old a-string) (new a-string)) (old new))
(define-call %set-file-owner (set-file-owner (name a-string) (user a-fixnum) (group a-fixnum))
  (name))
(define-call %set-file-mode (set-file-mode (name a-string) (mode a-count)) (name))
(define-call %truncate-file (truncate-file (file a-file) (length a-count)) (file))
(define-call %real-path (real-path (name a-string)) (name))
(define-call %file-space (file-space (file a-file)) (file))

(define (terminal? port) (%terminal? port))

(define time/now 'time/now)
(define time/unchanged 'time/unchanged)

(define (seconds+nanoseconds time)
  (case time
    ((time/now) (cons 0 (%system-constant 'UTIME_NOW)))
    ((time/unchanged) (cons 0 (%system-constant 'UTIME_OMIT)))
    (else ((of-type 'time-utc) 'set-file-times time)
          (call-with-values (lambda () (floor/ (time->nanoseconds time) billion)) cons))))

(define set-file-times
  (case-lambda
    ((name) (set-file-times name time/now time/now))
    ((name accessed modified)
     (system-call 'set-file-times (name)
                  (%set-file-times name (seconds+nanoseconds accessed)
                                   (seconds+nanoseconds modified))))))

(define-record-type <file-info>
  (make-file-info device inode mode nlinks uid gid rdev size blksize blocks atime mtime ctime)
  file-info?
  (device file-info:device)
  (inode file-info:inode)
  (mode file-info:mode)
  (nlinks file-info:nlinks)
  (uid file-info:uid)
  (gid file-info:gid)
  (rdev file-info:rdev)
  (size file-info:size)
  (blksize file-info:blksize)
  (blocks file-info:blocks)
  (atime accessed-at)
  (mtime modified-at)
  (ctime changed-at))

(define-procedure (file-info (file a-file) (follow? anything #t))
  (apply make-file-info (system-call 'file-info (file) (%file-info file follow?))))

(define-check a-file-info file-info? "a record from file-info")

(define-procedure (file-info:atime (info a-file-info))
  (nanoseconds->time 'time-utc (accessed-at info)))
(define-procedure (file-info:mtime (info a-file-info))
  (nanoseconds->time 'time-utc (modified-at info)))
(define-procedure (file-info:ctime (info a-file-info))
  (nanoseconds->time 'time-utc (changed-at info)))

(define-syntax define-file-types
  (syntax-rules ()
    ((_ (name type ...) ...)
     (begin (define-procedure (name (info a-file-info))
              (case (bitwise-and (file-info:mode info) #o170000) ((type ...) #t) (else #f)))
            ...))))

(define-file-types
  (file-info-fifo? #o10000) (file-info-device? #o20000 #o60000) (file-info-directory? #o40000)
  (file-info-regular? #o100000) (file-info-symlink? #o120000) (file-info-socket? #o140000))
