;; Syntax objects, and the code that runs `syntax-case` and `syntax` and calls transformers. The
;; other halves are in frontend/expand/src/procedural and vm/src/vm/macros.
(define-library (junco internal syntax-case)
  (export identifier? bound-identifier=? free-identifier=? syntax->datum datum->syntax
          generate-temporaries gensym syntax-violation with-syntax make-variable-transformer
          er-macro-transformer make-compile-time-value define-macro syntax-source
          match-syntax no-match fill-template rules->procedure form-rules->procedure
          describe-transformer call-transformer sample-identifier)
  (import (scheme base) (scheme case-lambda) (junco internal checks)
          (only (junco internal control) describe-raised make-error-object error-object-kind
                error-object-detail)
          (only (junco primitives) %fail %request fixnum? syntax syntax-case))
  (include "syntax-case/objects.scm" "syntax-case/patterns.scm" "syntax-case/transformers.scm"))
