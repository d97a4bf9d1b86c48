;; Ephemerons.
(define-library (srfi 124)
  (export make-ephemeron ephemeron? ephemeron-broken? ephemeron-key ephemeron-datum reference-barrier)
  (import (junco primitives)))
