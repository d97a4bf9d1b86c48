;; A character set is an inversion list: a sorted vector of code points, at which membership starts
;; and stops by turns. Sets never change, and never hold a surrogate.
(define-library (junco internal char-sets)
  (export char-set? a-char-set bounds->char-set char-set-bounds bounds-below char-set-has?
          codes->char-set code-range->char-set char-set:empty char-set:full
          set-or set-and set-minus set-either unicode-class)
  (import (junco primitives) (scheme base) (only (srfi 132) list-sort) (junco internal procedures))
  (begin
    ;; `%latin-1` has a byte for each of the first 256 characters, once a test has needed it.
    (define-record-type char-set
      (make-char-set %bounds %latin-1)
      char-set?
      (%bounds char-set-bounds)
      (%latin-1 latin-1-table set-latin-1-table!))

    (define-check a-char-set char-set? "a character set")

    (define (bounds->char-set bounds) (make-char-set bounds #f))

    (define char-set:empty (bounds->char-set (vector)))
    (define char-set:full (bounds->char-set (vector 0 #xD800 #xE000 #x110000)))

    (define (unicode-class name) (bounds->char-set (%unicode-class name)))

    ;; How many bounds are at or below the code. That is odd for the members.
    (define (bounds-below bounds code)
      (let search ((low 0) (high (vector-length bounds)))
        (if (< low high)
            (let ((middle (arithmetic-shift (+ low high) -1)))
              (if (<= (vector-ref bounds middle) code)
                  (search (+ middle 1) high)
                  (search low middle)))
            low)))

    (define (tabulate-latin-1! set)
      (let ((table (make-bytevector 256 0)) (bounds (char-set-bounds set)))
        (do ((i 0 (+ i 2))) ((= i (vector-length bounds)))
          (do ((code (vector-ref bounds i) (+ code 1)))
              ((>= code (min 256 (vector-ref bounds (+ i 1)))))
            (bytevector-u8-set! table code 1)))
        (set-latin-1-table! set table)
        table))

    (define (char-set-has? set c)
      (let ((code (char->integer c)))
        (if (< code 256)
            (eq? 1 (bytevector-u8-ref (or (latin-1-table set) (tabulate-latin-1! set)) code))
            (odd? (bounds-below (char-set-bounds set) code)))))

    (define (codes->char-set codes)
      (let loop ((codes (list-sort > codes)) (bounds '()))
        (cond ((null? codes) (bounds->char-set (list->vector bounds)))
              ((and (pair? bounds) (>= (+ (car codes) 1) (car bounds)))
               (loop (cdr codes) (cons (car codes) (cdr bounds))))
              (else (loop (cdr codes) (cons (car codes) (cons (+ (car codes) 1) bounds)))))))

    (define (code-range->char-set start end)
      (if (< start (min end #x110000))
          (set-and char-set:full (bounds->char-set (vector start (min end #x110000))))
          char-set:empty))

    ;; `member?` says, from whether each set has a character, whether the result does.
    (define (merge member? a b)
      (let ((as (char-set-bounds a)) (bs (char-set-bounds b)) (beyond #x110001))
        (let loop ((i 0) (j 0) (inside? #f) (bounds '()))
          (let* ((x (if (< i (vector-length as)) (vector-ref as i) beyond))
                 (y (if (< j (vector-length bs)) (vector-ref bs j) beyond))
                 (code (min x y)))
            (if (= code beyond)
                (bounds->char-set (list->vector (reverse bounds)))
                (let* ((i (if (= x code) (+ i 1) i))
                       (j (if (= y code) (+ j 1) j))
                       (now? (member? (odd? i) (odd? j))))
                  (loop i j now? (if (eq? now? inside?) bounds (cons code bounds)))))))))

    (define (set-or a b) (merge (lambda (x y) (or x y)) a b))
    (define (set-and a b) (merge (lambda (x y) (and x y)) a b))
    (define (set-minus a b) (merge (lambda (x y) (and x (not y))) a b))
    (define (set-either a b) (merge (lambda (x y) (not (eq? x y))) a b))))
