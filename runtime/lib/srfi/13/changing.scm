;; Mapping, copying and changing case.

(define-procedure (substring/shared s (range s start end)) (substring s start end))
(define (string-concatenate/shared strings)
  (concatenate-strings 'string-concatenate/shared strings))
(define (string-append/shared . strings) (concatenate-strings 'string-append/shared strings))

(define-procedure (string-concatenate-reverse/shared
                   (strings a-list) (final a-string "")
                   (end anything (if (string? final) (string-length final) 0)))
  (check-substring 'string-concatenate-reverse/shared final 0 end)
  (check-each 'string-concatenate-reverse/shared a-string strings)
  (string-concatenate-reverse strings final end))

(define-procedure (string-delete (criterion a-criterion) s (range s start end))
  (select-characters criterion #f s start end))

(define-procedure (string-reverse! s (range s start end))
  (string-copy! s start (string-reverse s start end)))

;; After the first string come either its bounds or, as in R7RS, more strings.
(define-syntax define-traversal
  (syntax-rules ()
    ((_ name standard)
     (define name
       (case-lambda
         ((f s) (standard f s))
         ((f s . more)
          (if (string? (car more))
              (apply standard f s more)
              (let-values (((start end) (string-parse-final-start+end 'standard s more)))
                (standard f (substring s start end))))))))))

(define-traversal srfi-13:string-map string-map)
(define-traversal srfi-13:string-for-each string-for-each)

(define-procedure (string-for-each-index (visit a-procedure) s (range s start end))
  (do ((i start (+ i 1))) ((>= i end)) (visit i)))

(define-procedure (string-map! (change a-procedure) s (range s start end))
  (do ((i start (+ i 1))) ((>= i end))
    (let ((c (change (string-ref s i))))
      (unless (char? c) (%fail 'string-map! "a character from the procedure" c))
      (string-set! s i c))))

(define-procedure ((rename srfi-13:string-upcase string-upcase) s (range s start end))
  (string-upcase (substring s start end)))

(define-procedure ((rename srfi-13:string-downcase string-downcase) s (range s start end))
  (string-downcase (substring s start end)))

(define-procedure (string-upcase! s (range s start end)) (string-map! char-upcase s start end))
(define-procedure (string-downcase! s (range s start end)) (string-map! char-downcase s start end))

(define-procedure (string-titlecase! s (range s start end))
  (let loop ((i start) (after-cased? #f))
    (when (< i end)
      (let ((c (string-ref s i)))
        (string-set! s i (if after-cased? (char-downcase c) (char-upcase c)))
        (loop (+ i 1) (or (char-lower-case? c) (char-upper-case? c)))))))

(define-procedure ((rename srfi-13:string-titlecase string-titlecase) s (range s start end))
  (let ((result (substring s start end)))
    (string-titlecase! result)
    result))

(define (one-round-from from s)
  (and (exact-integer? from) (string? s) (+ from (string-length s))))

(define-procedure (xsubstring s from (to anything (one-round-from from s)) (range s start end))
  (replicate 'xsubstring s from to start end))

(define-procedure (string-xcopy! (target a-string) (at a-count) s from
                                 (to anything (one-round-from from s)) (range s start end))
  (let ((text (replicate 'string-xcopy! s from to start end)))
    (when (> (+ at (string-length text)) (string-length target))
      (%fail 'string-xcopy! "an index with room for the characters" at))
    (string-copy! target at text)))
