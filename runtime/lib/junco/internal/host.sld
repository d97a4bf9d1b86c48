;; What the VM itself needs from Scheme (src/vm/kernel.rs).
(define-library (junco internal host)
  (export %raise-failure current-wind handlers winding unwind call-apart raise
          make-host-procedure)
  (import (junco primitives) (junco internal control))
  (begin
    (define (make-host-procedure function)
      (define (host-procedure . arguments) (%request 'call-host function arguments))
      host-procedure)))
