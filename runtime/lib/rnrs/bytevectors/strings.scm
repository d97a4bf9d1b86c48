;;; Strings in Unicode's encodings. Bytes that stand for no character are read as U+FFFD.

;; A port replaces such bytes, where R7RS's procedure refuses them.
(define (utf8->string bytes)
  (check-bytes 'utf8->string bytes)
  (let ((port (open-input-bytevector bytes)))
    (%make-textual! port)
    (if (eq? (bytevector-length bytes) 0) (string) (%read-port 'get-string-all port #f))))

(define (units-of c size)
  (let ((code (char->integer c)))
    (if (or (eq? size 4) (< code #x10000))
        (list code)
        (list (+ #xd800 (quotient (- code #x10000) #x400)) (+ #xdc00 (remainder code #x400))))))

(define (encode who s order size)
  (check who string? "a string" s)
  (do ((i (- (string-length s) 1) (- i 1))
       (units '() (append (units-of (string-ref s i) size) units)))
      ((< i 0) (integers->bytevector who units (big? who order) size #f))))

(define (decode who bytes order mandatory? size)
  (check-bytes who bytes)
  (let* ((end (bytevector-length bytes))
         (marked? (lambda (big?)
                    (and (not mandatory?)
                         (>= end size)
                         (= (load-unsigned bytes 0 size big?) #xfeff))))
         (default (big? who order))
         (big? (or (marked? #t) (and default (not (marked? #f)))))
         (text (open-output-string)))
    (define (unit-at at) (and (<= (+ at size) end) (load-unsigned bytes at size big?)))
    (let loop ((at (if (marked? big?) size 0)))
      (if (>= at end)
          (get-output-string text)
          (let* ((unit (unit-at at))
                 (low (and unit (eq? size 2) (<= #xd800 unit #xdbff) (unit-at (+ at 2)))))
            (cond ((and low (<= #xdc00 low #xdfff))
                   (write-char (integer->char (+ #x10000 (* (- unit #xd800) #x400) (- low #xdc00)))
                               text)
                   (loop (+ at 4)))
                  (else (write-char (if (and unit (or (< unit #xd800) (< #xdfff unit #x110000)))
                                        (integer->char unit)
                                        #\xfffd)
                                    text)
                        (loop (+ at size)))))))))

(define-syntax define-encoding
  (syntax-rules ()
    ((_ size from-string to-string)
     (begin (define from-string
              (case-lambda
                ((s) (from-string s 'big))
                ((s order) (encode 'from-string s order size))))
            (define to-string
              (case-lambda
                ((bytes order) (to-string bytes order #f))
                ((bytes order mandatory?) (decode 'to-string bytes order mandatory? size))))))))

(define-encoding 2 string->utf16 utf16->string)
(define-encoding 4 string->utf32 utf32->string)
