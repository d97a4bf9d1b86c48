;; Boxes.
(define-library (srfi 111)
  (export box box? unbox set-box!)
  (import (junco primitives))
  (begin
    (define-record-type <box> (box value) box? (value unbox set-box!))))
