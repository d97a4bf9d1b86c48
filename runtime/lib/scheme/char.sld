(define-library (scheme char)
  (export char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case?
          char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=?
          string-ci>? string-downcase string-foldcase string-upcase)
  (import (junco primitives) (junco internal syntax))
  (begin
    ;; ASCII is answered here, where the compiler can inline it, and the rest by `general`.
    (define-syntax define-on-char
      (syntax-rules ()
        ((_ (name c) general ascii)
         (define (name c) (if (and (char? c) (char<? c #\x80)) ascii (general c))))))

    (define (upper? c) (and (char>=? c #\A) (char<=? c #\Z)))
    (define (lower? c) (and (char>=? c #\a) (char<=? c #\z)))
    (define (other-case c) (integer->char (bitwise-xor (char->integer c) 32)))

    (define-on-char (char-alphabetic? c) %char-alphabetic? (or (lower? c) (upper? c)))
    (define-on-char (char-numeric? c) %char-numeric? (and (char>=? c #\0) (char<=? c #\9)))
    (define-on-char (char-whitespace? c) %char-whitespace?
      (or (char=? c #\space) (and (char<=? c #\return) (char>=? c #\tab))))
    (define-on-char (char-upper-case? c) %char-upper-case? (upper? c))
    (define-on-char (char-lower-case? c) %char-lower-case? (lower? c))
    (define-on-char (char-upcase c) %char-upcase (if (lower? c) (other-case c) c))
    (define-on-char (char-downcase c) %char-downcase (if (upper? c) (other-case c) c))
    (define-on-char (char-foldcase c) %char-foldcase (if (upper? c) (other-case c) c))))
