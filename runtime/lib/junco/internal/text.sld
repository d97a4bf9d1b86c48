;;; The procedures of (scheme base) on characters, strings, symbols and bytevectors.
(define-library (junco internal text)
  (export bytevector bytevector-append bytevector-copy bytevector-copy! bytevector-length
          bytevector-u8-ref bytevector-u8-set! bytevector? char->integer char<=? char<? char=?
          char>=? char>? char? integer->char list->string make-bytevector make-string string
          string->list string->symbol string->utf8 string->vector string-append string-copy
          string-copy! string-fill! string-for-each string-length string-map string-ref
          string-set! string<=? string<? string=? string>=? string>? string? substring
          symbol->string symbol=? symbol? utf8->string vector->string)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (begin
    (define (checked-length who s)
      (if (string? s) (string-length s) (%fail who "a string" s)))

    (define (shortest-length who first others)
      (let loop ((others others) (shortest (checked-length who first)))
        (if (null? others)
            shortest
            (loop (cdr others) (min shortest (checked-length who (car others)))))))

    (define (characters-at strings i)
      (if (null? strings)
          '()
          (cons (string-ref (car strings) i) (characters-at (cdr strings) i))))

    (define string-for-each
      (case-lambda
        ((proc s)
         (check-procedure 'string-for-each proc)
         (let ((end (checked-length 'string-for-each s)))
           (do ((i 0 (+ i 1))) ((>= i end))
             (proc (string-ref s i)))))
        ((proc s . others)
         (check-procedure 'string-for-each proc)
         (let ((end (shortest-length 'string-for-each s others)))
           (do ((i 0 (+ i 1))) ((>= i end))
             (%apply proc (characters-at (cons s others) i)))))))

    ;; The string is made last, so that a second return from `char-at` leaves the first result
    ;; alone.
    (define (tabulate-string end char-at)
      (let loop ((i 0) (reversed '()))
        (if (< i end)
            (let ((c (char-at i)))
              (if (char? c)
                  (loop (+ i 1) (cons c reversed))
                  (%fail 'string-map "a character from the procedure" c)))
            (do ((result (make-string end))
                 (i (- end 1) (- i 1))
                 (reversed reversed (cdr reversed)))
                ((< i 0) result)
              (string-set! result i (car reversed))))))

    (define string-map
      (case-lambda
        ((proc s)
         (check-procedure 'string-map proc)
         (tabulate-string (checked-length 'string-map s) (lambda (i) (proc (string-ref s i)))))
        ((proc s . others)
         (check-procedure 'string-map proc)
         (tabulate-string (shortest-length 'string-map s others)
                          (lambda (i) (%apply proc (characters-at (cons s others) i)))))))))
