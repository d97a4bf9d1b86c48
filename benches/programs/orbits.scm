;; Integrates the orbits of a star's planets: floats in mutable records.
(import (scheme base) (scheme inexact) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 800000 (string->number (car arguments)))))

(define-record-type body
  (make-body x y z vx vy vz mass)
  body?
  (x x set-x!) (y y set-y!) (z z set-z!)
  (vx vx set-vx!) (vy vy set-vy!) (vz vz set-vz!)
  (mass mass))

(define (planet radius tilt mass)
  (make-body radius 0.0 tilt 0.0 (sqrt (/ 40.0 radius)) 0.0 mass))

(define bodies
  (list (make-body 0.0 0.0 0.0 0.0 0.0 0.0 40.0)
        (planet 5.0 0.1 0.04)
        (planet 9.5 -0.4 0.011)
        (planet 19.0 0.2 0.002)
        (planet 30.0 0.3 0.002)))

(define (for-each-pair visit items)
  (unless (null? items)
    (for-each (lambda (other) (visit (car items) other)) (cdr items))
    (for-each-pair visit (cdr items))))

(define (push! body dx dy dz scale)
  (set-vx! body (+ (vx body) (* dx scale)))
  (set-vy! body (+ (vy body) (* dy scale)))
  (set-vz! body (+ (vz body) (* dz scale))))

(define (advance! step)
  (for-each-pair
    (lambda (a b)
      (let* ((dx (- (x a) (x b))) (dy (- (y a) (y b))) (dz (- (z a) (z b)))
             (squared (+ (* dx dx) (* dy dy) (* dz dz)))
             (pull (/ step (* squared (sqrt squared)))))
        (push! a dx dy dz (- (* (mass b) pull)))
        (push! b dx dy dz (* (mass a) pull))))
    bodies)
  (for-each (lambda (body)
              (set-x! body (+ (x body) (* step (vx body))))
              (set-y! body (+ (y body) (* step (vy body))))
              (set-z! body (+ (z body) (* step (vz body)))))
            bodies))

(define (norm-squared a b c) (+ (square a) (square b) (square c)))

(define (energy)
  (let ((total 0.0))
    (for-each (lambda (body)
                (let ((speed-squared (norm-squared (vx body) (vy body) (vz body))))
                  (set! total (+ total (* 0.5 (mass body) speed-squared)))))
              bodies)
    (for-each-pair
      (lambda (a b)
        (let ((distance (sqrt (norm-squared (- (x a) (x b)) (- (y a) (y b)) (- (z a) (z b))))))
          (set! total (- total (/ (* (mass a) (mass b)) distance)))))
      bodies)
    total))

(define (report) (write (exact (round (* 1e6 (energy))))) (newline))

(report)
(do ((i 0 (+ i 1))) ((= i size)) (advance! 0.01))
(report)
