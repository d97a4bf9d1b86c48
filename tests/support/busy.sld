;; Work that is measured in processor time, so that a profile has enough samples on any machine.
(define-library (busy)
  (export processor-seconds keep-busy)
  (import (scheme base) (only (srfi 19) current-time time-thread time-second time-nanosecond))
  (begin
    (define (processor-seconds)
      (let ((now (current-time time-thread)))
        (+ (time-second now) (/ (time-nanosecond now) 1e9))))

    ;; Calls work, which should be long enough to get itself compiled, and gives its value. Then calls
    ;; it again for a quarter of a second, and until starting and compiling are a fifth of the run.
    (define (keep-busy work)
      (let* ((value (work))
             (start (processor-seconds))
             (end (max (+ start 0.25) (* 5 start))))
        (do ((batch 1 (+ batch 1))) ((> (processor-seconds) end) value)
          (do ((i 0 (+ i 1))) ((= i batch)) (work)))))))
