;; Continuations, dynamic state and exceptions.
(define-library (junco internal control)
  (export apply call-with-current-continuation (rename call-with-current-continuation call/cc)
          dynamic-wind exit emergency-exit current-wind handlers winding unwind call-apart
          make-parameter parameterize make-setting setting-value setting->parameter
          with-exception-handler set-outermost-handler! raise raise-continuable guard error
          %raise-failure make-error-object error-object? plain-error-object? error-object-kind
          error-object-detail error-object-message error-object-irritants file-error? read-error?
          describe-raised)
  (import (junco primitives) (junco internal syntax) (junco internal checks))
  (include "control/continuations.scm" "control/parameters.scm" "control/error-objects.scm"
           "control/exceptions.scm"))
