;; Moves a chain of masses on springs, each a record of floats.
(import (scheme base) (scheme write))

(define-record-type mass (make-mass x v) mass? (x x set-x!) (v v set-v!))

(define chain
  (do ((i 199 (- i 1)) (masses '() (cons (make-mass (+ i (/ (modulo i 7) 10.0)) 0.0) masses)))
      ((< i 0) masses)))

(define (step! dt)
  (let pull ((a (car chain)) (rest (cdr chain)))
    (unless (null? rest)
      (let* ((b (car rest)) (push (* dt (- (x b) (x a) 1.0))))
        (set-v! a (+ (v a) push))
        (set-v! b (- (v b) push))
        (pull b (cdr rest)))))
  (for-each (lambda (m) (set-x! m (+ (x m) (* dt (v m))))) chain))

(do ((rep 0 (+ rep 1))) ((= rep 600000)) (step! 0.01))
(display (exact (floor (* 1e6 (x (list-ref chain 100))))))
(newline)
