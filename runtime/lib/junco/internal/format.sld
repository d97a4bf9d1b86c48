;; The format strings of SRFI 48, with the directives of Common Lisp that Chez Scheme and Guile share.
(define-library (junco internal format)
  (export write-formatted a-text-output)
  (import (junco primitives) (scheme base) (scheme char) (only (scheme write) display)
          (junco internal pretty) (junco internal procedures))
  (include "format/templates.scm" "format/numbers.scm" "format/directives.scm"))
