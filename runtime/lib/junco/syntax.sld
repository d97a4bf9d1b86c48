(define-library (junco syntax)
  (export syntax-case syntax quasisyntax unsyntax unsyntax-splicing with-syntax _ ...
          make-variable-transformer identifier? bound-identifier=? free-identifier=? syntax->datum
          datum->syntax generate-temporaries syntax-violation
          identifier-syntax er-macro-transformer define-macro gensym make-compile-time-value
          syntax-source)
  (import (junco primitives) (junco internal syntax-case) (junco internal identifier-syntax)))
