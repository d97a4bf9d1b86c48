;; benches/programs/raytracer.scm inside `typed`, with signatures and no other change.
(import (scheme base) (scheme inexact) (scheme process-context) (scheme write) (junco types))

(define argument
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 470 (string->number (car arguments)))))

(typed
  (define size : Integer (untyped argument))

  (define-record-type triple (vec x y z) vec?
    ([x : Float] vec-x) ([y : Float] vec-y) ([z : Float] vec-z))

  (: combine (-> (-> Float Float Float) triple triple triple))
  (define (combine f a b)
    (vec (f (vec-x a) (vec-x b)) (f (vec-y a) (vec-y b)) (f (vec-z a) (vec-z b))))
  (: add (-> triple triple triple))
  (define (add a b) (combine + a b))
  (: subtract (-> triple triple triple))
  (define (subtract a b) (combine - a b))
  (: tint (-> triple triple triple))
  (define (tint a b) (combine * a b))
  (: scale (-> Float triple triple))
  (define (scale k a) (vec (* k (vec-x a)) (* k (vec-y a)) (* k (vec-z a))))
  (: dot (-> triple triple Float))
  (define (dot a b) (+ (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))
  (: unit (-> triple triple))
  (define (unit a) (scale (/ 1.0 (sqrt (dot a a))) a))

  ;; `distance` takes a ray and gives a number or #f. `normal` and `colour` take a point.
  (define-record-type shape
    (make-shape distance normal colour shine)
    shape?
    ([distance : (-> triple triple (Option Float))] shape-distance)
    ([normal : (-> triple triple)] shape-normal)
    ([colour : (-> triple triple)] shape-colour)
    ([shine : Float] shape-shine))

  (define tolerance 1e-6)

  (: sphere (-> triple Float triple Float shape))
  (define (sphere centre radius colour shine)
    (make-shape
      (lambda (origin direction)
        (let* ((offset (subtract centre origin))
               (along (dot offset direction))
               (gap (- (square radius) (- (dot offset offset) (square along)))))
          (and (> gap 0.0)
               (let ((near (- along (sqrt gap))))
                 (and (> near tolerance) near)))))
      (lambda (point) (unit (subtract point centre)))
      (lambda (point) colour)
      shine))

  (: chequered-floor (-> Float shape))
  (define (chequered-floor height)
    (make-shape
      (lambda (origin direction)
        (and (< (vec-y direction) (- tolerance))
             (let ((distance (/ (- height (vec-y origin)) (vec-y direction))))
               (and (> distance tolerance) distance))))
      (lambda (point) (vec 0.0 1.0 0.0))
      (lambda (point)
        (if (even? (exact (+ (floor (vec-x point)) (floor (vec-z point)))))
            (vec 0.9 0.9 0.9)
            (vec 0.2 0.2 0.3)))
      0.2))

  (define scene
    (do ((i 0 (+ i 1))
         (shapes (list (chequered-floor -1.0))
                 (cons (sphere (vec (* 1.7 (- (remainder i 4) 1.5))
                                    (- (* 0.15 (remainder i 3)) 0.3)
                                    (+ 5.0 (* 1.9 (quotient i 4))))
                               (+ 0.5 (* 0.02 (+ i 1)))
                               (vec (/ (+ i 1) 12.0) 0.5 (/ (- 12 i) 12.0))
                               (if (odd? i) 0.6 0.1))
                       shapes)))
        ((= i 12) shapes)))

  (define lights
    (list (cons (vec -5.0 6.0 0.0) (vec 0.7 0.7 0.6))
          (cons (vec 4.0 3.0 1.0) (vec 0.3 0.3 0.5))))

  (: nearest-hit (-> triple triple (Values (Option shape) Float)))
  (define (nearest-hit origin direction)
    (let search ((shapes scene) (nearest #f) (least 1e9))
      (if (null? shapes)
          (values nearest least)
          (let ((distance ((shape-distance (car shapes)) origin direction)))
            (if (and distance (< distance least))
                (search (cdr shapes) (car shapes) distance)
                (search (cdr shapes) nearest least))))))

  (: illumination (-> triple triple triple))
  (define (illumination point normal)
    (let gather ((lights lights) (total (vec 0.1 0.1 0.1)))
      (if (null? lights)
          total
          (let* ((towards (unit (subtract (caar lights) point)))
                 (facing (dot towards normal)))
            (gather (cdr lights)
                    (if (and (> facing 0.0)
                             (let-values (((blocker distance) (nearest-hit point towards)))
                               (not blocker)))
                        (add total (scale facing (cdar lights)))
                        total))))))

  (: trace (-> triple triple Integer triple))
  (define (trace origin direction bounces)
    (let-values (((shape distance) (nearest-hit origin direction)))
      (if shape
          (let* ((point (add origin (scale distance direction)))
                 (normal ((shape-normal shape) point))
                 (matte (tint ((shape-colour shape) point) (illumination point normal))))
            (if (= bounces 0)
                matte
                (let ((mirrored (subtract direction (scale (* 2.0 (dot direction normal)) normal))))
                  (add matte (scale (shape-shine shape) (trace point mirrored (- bounces 1)))))))
          (vec 0.3 0.5 0.8))))

  (: level (-> Float Integer))
  (define (level intensity) (exact (floor (* 255.0 (min 1.0 intensity)))))

  (: render (-> Integer Bytevector))
  (define (render side)
    (let ((image (make-bytevector (* 3 side side))) (eye (vec 0.0 0.7 0.0)))
      (do ((row 0 (+ row 1))) ((= row side) image)
        (do ((column 0 (+ column 1))) ((= column side))
          (let ((colour (trace eye
                               (unit (vec (- (/ (+ column 0.5) side) 0.5)
                                          (- 0.3 (/ (+ row 0.5) side))
                                          0.9))
                               3))
                (at (* 3 (+ (* row side) column))))
            (bytevector-u8-set! image at (level (vec-x colour)))
            (bytevector-u8-set! image (+ at 1) (level (vec-y colour)))
            (bytevector-u8-set! image (+ at 2) (level (vec-z colour))))))))

  (let ((image (render size)))
    (do ((i 0 (+ i 1)) (total 0 (+ total (bytevector-u8-ref image i))))
        ((= i (bytevector-length image)) (write total) (newline)))))
