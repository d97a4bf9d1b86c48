;; Eager comprehensions.
(define-library (srfi 42)
  (export do-ec list-ec append-ec string-ec string-append-ec vector-ec vector-of-length-ec sum-ec
          product-ec min-ec max-ec any?-ec every?-ec first-ec last-ec fold-ec fold3-ec
          : :list :string :vector :integers :range :real-range :char-range :port :dispatched :do
          :let :parallel :while :until :generator-proc
          :-dispatch-ref :-dispatch-set! make-initial-:-dispatch dispatch-union)
  (import (except (junco primitives) :) (scheme base) (scheme read)
          (only (srfi 1) concatenate every) (junco internal procedures))
  (include "42/loops.scm" "42/comprehensions.scm" "42/generators.scm" "42/dispatch.scm"))
