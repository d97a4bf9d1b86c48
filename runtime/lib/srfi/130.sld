;; Strings with cursors. A cursor is an index.
(define-library (srfi 130)
  (export string-cursor? string-cursor-start string-cursor-end string-cursor-next string-cursor-prev
          string-cursor-forward string-cursor-back string-cursor=? string-cursor<? string-cursor>?
          string-cursor<=? string-cursor>=? string-cursor-diff string-cursor->index
          string-index->cursor string-null? string-every string-any
          string-tabulate string-unfold string-unfold-right
          string->list/cursors string->vector/cursors reverse-list->string string-join
          string-ref/cursor substring/cursors string-copy/cursors
          string-take string-take-right string-drop string-drop-right string-pad string-pad-right
          string-trim string-trim-right string-trim-both
          string-prefix-length string-suffix-length string-prefix? string-suffix?
          (rename srfi-130:string-index string-index)
          (rename srfi-130:string-index-right string-index-right)
          (rename srfi-130:string-skip string-skip)
          (rename srfi-130:string-skip-right string-skip-right)
          string-contains string-contains-right
          string-reverse string-concatenate string-concatenate-reverse string-fold string-fold-right
          string-for-each-cursor string-replicate string-count string-replace
          (rename srfi-130:string-split string-split) string-filter string-remove)
  (import (junco primitives) (scheme base) (junco internal procedures) (junco internal strings))
  (begin
    (define (string-cursor? x) (count? x))
    (define-check a-cursor count? "a string cursor")

    (define (within who s cursor)
      (if (and (fixnum? cursor) (<= 0 cursor (string-length s)))
          cursor
          (%fail who "to stay within the string" cursor)))

    (define-procedure (string-cursor-start (s a-string)) 0)
    (define-procedure (string-cursor-end (s a-string)) (string-length s))

    (define-procedure ((who string-cursor->index string-index->cursor) (s a-string) (i a-cursor))
      (within who s i))

    (define-procedure (string-cursor-next (s a-string) (i a-cursor))
      (within 'string-cursor-next s (+ i 1)))

    (define-procedure (string-cursor-prev (s a-string) (i a-cursor))
      (within 'string-cursor-prev s (- i 1)))

    (define-procedure (string-cursor-forward (s a-string) (i a-cursor) (count a-count))
      (within 'string-cursor-forward s (+ i count)))

    (define-procedure (string-cursor-back (s a-string) (i a-cursor) (count a-count))
      (within 'string-cursor-back s (- i count)))

    (define-procedure (string-cursor=? (i a-cursor) (j a-cursor)) (= i j))
    (define-procedure (string-cursor<? (i a-cursor) (j a-cursor)) (< i j))
    (define-procedure (string-cursor>? (i a-cursor) (j a-cursor)) (> i j))
    (define-procedure (string-cursor<=? (i a-cursor) (j a-cursor)) (<= i j))
    (define-procedure (string-cursor>=? (i a-cursor) (j a-cursor)) (>= i j))
    (define-procedure (string-cursor-diff (s a-string) (start a-cursor) (end a-cursor))
      (- end start))

    (define-procedure (string-ref/cursor (s a-string) (i a-cursor))
      (when (>= i (string-length s)) (%fail 'string-ref/cursor "a cursor before the end" i))
      (string-ref s i))

    (define-procedure (string->list/cursors s (range s start end)) (string->list s start end))
    (define-procedure (string->vector/cursors s (range s start end)) (string->vector s start end))

    (define-procedure ((who substring/cursors string-copy/cursors) s (range s start end))
      (substring s start end))

    (define-syntax define-search
      (syntax-rules ()
        ((_ name shown scan wanted)
         (define-procedure ((rename name shown) s (criterion a-criterion) (range s start end))
           (scan criterion wanted s start end)))))

    (define-search srfi-130:string-index string-index scan-forward #t)
    (define-search srfi-130:string-skip string-skip scan-forward #f)
    (define-search srfi-130:string-index-right string-index-right scan-backward #t)
    (define-search srfi-130:string-skip-right string-skip-right scan-backward #f)

    (define-procedure (string-contains-right s pattern (range s start end)
                                             (range pattern p-start p-end))
      (let ((from-end (string-contains (string-reverse s start end)
                                       (string-reverse pattern p-start p-end))))
        (and from-end (- end from-end (- p-end p-start)))))

    (define-procedure (string-for-each-cursor (visit a-procedure) s (range s start end))
      (do ((i start (+ i 1))) ((>= i end)) (visit i)))

    (define-procedure (string-replicate s from to (range s start end))
      (replicate 'string-replicate s from to start end))

    (define-procedure (string-remove (criterion a-criterion) s (range s start end))
      (select-characters criterion #f s start end))

    ;; The fields, the last first. An empty delimiter stands between each two characters.
    (define (reversed-fields s delimiter limit start end)
      (let ((size (string-length delimiter)))
        (let loop ((start start) (splits 0) (fields '()))
          (let ((at (cond ((eq? splits limit) #f)
                          ((= size 0) (and (< (+ start 1) end) (+ start 1)))
                          (else (search-forward eq? s start end delimiter 0 size)))))
            (if at
                (loop (+ at size) (+ splits 1) (cons (substring s start at) fields))
                (cons (substring s start end) fields))))))

    (define (without-empty-first fields) (if (string-null? (car fields)) (cdr fields) fields))

    (define-procedure ((rename srfi-130:string-split string-split)
                       s (delimiter a-string) (grammar anything 'infix) (limit anything #f)
                       (range s start end))
      (when limit (a-count 'string-split limit))
      (let ((fields (reversed-fields s delimiter limit start end)))
        (case grammar
          ((infix) (if (= start end) '() (reverse fields)))
          ((strict-infix)
           (if (= start end) (%fail 'string-split "some text for strict-infix" s) (reverse fields)))
          ((prefix) (without-empty-first (reverse fields)))
          ((suffix) (reverse (without-empty-first fields)))
          (else (%fail 'string-split "infix, strict-infix, prefix or suffix" grammar)))))))
