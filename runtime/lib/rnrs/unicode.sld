(define-library (rnrs unicode)
  (export char-upcase char-downcase char-titlecase char-foldcase char-ci=? char-ci<? char-ci>?
          char-ci<=? char-ci>=? char-alphabetic? char-numeric? char-whitespace? char-upper-case?
          char-lower-case? char-title-case? char-general-category string-upcase string-downcase
          string-titlecase string-foldcase string-ci=? string-ci<? string-ci>? string-ci<=?
          string-ci>=? string-normalize-nfd string-normalize-nfkd string-normalize-nfc
          string-normalize-nfkc)
  (import (junco primitives) (junco internal syntax) (junco internal checks)
          (junco internal specialise) (except (scheme char) char-numeric?))
  (begin
    (define-checked (char? "a character") (char-title-case? c)
      (eq? (char-general-category c) 'Lt))

    ;; R7RS's holds only of decimal digits.
    (define-checked (char? "a character") (char-numeric? c)
      (if (char<? c #\x80)
          (char<=? #\0 c #\9)
          (case (char-general-category c) ((Nd Nl No) #t) (else #f))))))
