;; Uses SQLite through calls of C. It needs the shared library, which Debian has in libsqlite3-0.
(import (scheme base) (scheme write) (junco foreign))

(define sqlite (foreign-library "libsqlite3.so.0"))

(define-syntax define-c
  (syntax-rules ()
    ((_ (name symbol arguments result) ...)
     (begin (define name (foreign-procedure sqlite symbol arguments result)) ...))))

(define-c
  (c-open "sqlite3_open" (string pointer) int)
  (c-close "sqlite3_close" (pointer) int)
  (c-message "sqlite3_errmsg" (pointer) string)
  (c-prepare "sqlite3_prepare_v2" (pointer string int pointer pointer) int)
  (c-bind-integer "sqlite3_bind_int64" (pointer int int64) int)
  (c-bind-double "sqlite3_bind_double" (pointer int double) int)
  (c-bind-text "sqlite3_bind_text" (pointer int string int long) int)
  (c-step "sqlite3_step" (pointer) int)
  (c-finalize "sqlite3_finalize" (pointer) int)
  (c-column-count "sqlite3_column_count" (pointer) int)
  (c-column-type "sqlite3_column_type" (pointer int) int)
  (c-column-integer "sqlite3_column_int64" (pointer int) int64)
  (c-column-double "sqlite3_column_double" (pointer int) double)
  (c-column-text "sqlite3_column_text" (pointer int) string))

(define status-row 100)
(define status-done 101)
;; Has SQLite copy a string, since junco's own copy lasts only for the call.
(define transient -1)

;; Calls a function that stores its result through a pointer.
(define (result-of call fail)
  (let ((cell (make-bytevector 8 0)))
    (if (zero? (call cell)) (foreign-ref 'pointer cell 0) (fail))))

(define (open-database name)
  (result-of (lambda (cell) (c-open name cell)) (lambda () (error "cannot open" name))))

(define (bind! statement index value)
  (cond ((string? value) (c-bind-text statement index value -1 transient))
        ((exact-integer? value) (c-bind-integer statement index value))
        (else (c-bind-double statement index value))))

(define (columns statement index)
  (if (= index (c-column-count statement))
      '()
      (cons (case (c-column-type statement index)
              ((1) (c-column-integer statement index))
              ((2) (c-column-double statement index))
              (else (c-column-text statement index)))
            (columns statement (+ index 1)))))

;; Gives the rows, each as a list.
(define (query database text . parameters)
  (define (fail) (error (c-message database)))
  (define statement (result-of (lambda (cell) (c-prepare database text -1 cell #f)) fail))
  (dynamic-wind
    (lambda ()
      (do ((rest parameters (cdr rest)) (index 1 (+ index 1))) ((null? rest))
        (bind! statement index (car rest))))
    (lambda ()
      (let next ((rows '()))
        (let ((status (c-step statement)))
          (cond ((= status status-row) (next (cons (columns statement 0) rows)))
                ((= status status-done) (reverse rows))
                (else (fail))))))
    (lambda () (c-finalize statement))))

(define shop (open-database ":memory:"))
(query shop "create table stock (name text, count integer, price real)")
(for-each (lambda (row) (apply query shop "insert into stock values (?, ?, ?)" row))
          '(("tea" 12 3.5) ("café" 4 6.25) ("cake" 0 2.0)))
(write (query shop "select name, count * price from stock where count > ? order by name" 0))
(newline)
(display (guard (e ((error-object? e) (error-object-message e))) (query shop "select * from shelves")))
(newline)
(c-close shop)
