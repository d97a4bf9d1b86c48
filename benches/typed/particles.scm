;; Particles that bounce in a box: small records of floats, made and mutated across the parts.

;;; part points
(define-record-type point (make-point x y) point? ([x : Float] point-x) ([y : Float] point-y))

(: point+ (-> point point point))
(define (point+ a b) (make-point (+ (point-x a) (point-x b)) (+ (point-y a) (point-y b))))

(: scale (-> Float point point))
(define (scale k p) (make-point (* k (point-x p)) (* k (point-y p))))

;;; part particles
(define-record-type particle (make-particle place speed) particle?
  ([place : point] particle-place set-particle-place!)
  ([speed : point] particle-speed set-particle-speed!))

(: rebound (-> Float Float Float))
(define (rebound place speed) (if (and (> (abs place) 1.0) (> (* place speed) 0.0)) (- speed) speed))

(: move! (-> particle point Float Void))
(define (move! p force time)
  (let ((place (particle-place p)) (speed (point+ (particle-speed p) (scale time force))))
    (set-particle-speed! p (make-point (rebound (point-x place) (point-x speed))
                                       (rebound (point-y place) (point-y speed))))
    (set-particle-place! p (point+ place (scale time (particle-speed p))))))

;;; part main
(: scatter (-> Integer (Listof particle)))
(define (scatter count)
  (if (= count 0)
      '()
      (let ((angle (inexact count)))
        (cons (make-particle (make-point 0.5 0.25) (make-point (cos angle) (sin angle)))
              (scatter (- count 1))))))

(: main (-> Integer Float))
(define (main rounds)
  (let ((particles (scatter 200)))
    (do ((round 0 (+ round 1))) ((= round rounds) (point-x (particle-place (car particles))))
      (for-each (lambda (p) (move! p (scale -0.5 (particle-place p)) 0.001)) particles))))

(display (main 100000))
