;; Loops of calls of small C functions. junco.scm and chez.ss each declare the functions, and include this.

(define calls 1000000)

;; Prints the nanoseconds for one call, in the best of many rounds.
(define (measure name work)
  (let next ((rounds 40) (best 1e9))
    (if (= rounds 0)
        (for-each display (list name " " best "\n"))
        (let ((start (nanoseconds)))
          (work)
          (next (- rounds 1) (min best (/ (inexact (- (nanoseconds) start)) calls)))))))

(define-syntax measure-sum
  (syntax-rules ()
    ((_ name zero (i) call)
     (measure name (lambda () (do ((i 0 (+ i 1)) (sum zero (+ sum call))) ((= i calls) sum)))))))

(define bytes (make-bytevector 8 0))

(measure-sum "abs" 0 (i) (c-abs (- i 500)))
(measure-sum "labs" 0 (i) (c-labs (- i 500)))
(measure-sum "copysign" 0.0 (i) (c-copysign (inexact i) -1.0))
(measure-sum "strnlen" 0 (i) (c-strnlen bytes 8))
(measure-sum "strlen" 0 (i) (c-strlen "a few words"))
