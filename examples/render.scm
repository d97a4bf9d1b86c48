;; A ray tracer that renders its rows on every core, and draws the picture in text.
;; Give it a width, such as 2000, to time it instead: junco examples/render.scm 2000
(import (scheme base) (scheme inexact) (scheme process-context) (scheme time) (scheme write)
        (srfi 1) (junco parallel))

(define-record-type vec (vec x y z) vec? (x x) (y y) (z z))
(define-record-type sphere (sphere centre radius) sphere? (centre centre) (radius radius))

(define (add a b) (vec (+ (x a) (x b)) (+ (y a) (y b)) (+ (z a) (z b))))
(define (scale k a) (vec (* k (x a)) (* k (y a)) (* k (z a))))
(define (subtract a b) (add a (scale -1.0 b)))
(define (dot a b) (+ (* (x a) (x b)) (* (y a) (y b)) (* (z a) (z b))))
(define (unit a) (scale (/ (sqrt (dot a a))) a))

(define scene
  (list (sphere (vec -0.9 0.0 4.0) 1.0)
        (sphere (vec 1.2 -0.4 3.4) 0.6)
        (sphere (vec 0.0 -1001.0 4.0) 1000.0)))
(define light (unit (vec 1.0 1.5 -1.0)))

;; How far along the ray it meets the sphere, or #f.
(define (distance origin direction ball)
  (let* ((offset (subtract (centre ball) origin))
         (along (dot offset direction))
         (chord (- (+ (square along) (square (radius ball))) (dot offset offset))))
    (and (> chord 0.0)
         (let ((t (- along (sqrt chord))))
           (and (> t 1e-6) t)))))

;; The light that comes back along a ray, from 0 to 1.
(define (trace origin direction bounces)
  (let nearest ((rest scene) (hit #f) (least +inf.0))
    (cond ((pair? rest)
           (let ((t (distance origin direction (car rest))))
             (if (and t (< t least))
                 (nearest (cdr rest) (car rest) t)
                 (nearest (cdr rest) hit least))))
          (hit (shade (add origin (scale least direction)) direction hit bounces))
          (else 0.0))))

(define (shade point direction ball bounces)
  (let* ((normal (unit (subtract point (centre ball))))
         (lit? (not (any (lambda (other) (distance point light other)) scene)))
         (direct (+ 0.15 (if lit? (* 0.65 (max 0.0 (dot normal light))) 0.0)))
         (mirrored (subtract direction (scale (* 2.0 (dot direction normal)) normal))))
    (if (= bounces 0) direct (+ direct (* 0.2 (trace point mirrored (- bounces 1)))))))

(define shades " .:-=+*#%@@")

;; A character is about twice as tall as it is wide.
(define (render map width)
  (define height (quotient width 4))
  (define (row j)
    (let ((line (make-string width)))
      (do ((i 0 (+ i 1))) ((= i width) line)
        (let* ((ray (vec (* 1.3 (- (/ (+ i 0.5) width) 0.5)) (* 0.65 (- 0.5 (/ (+ j 0.5) height))) 1.0))
               (brightness (trace (vec 0.0 0.0 0.0) (unit ray) 3)))
          (string-set! line i (string-ref shades (exact (floor (* 10.0 brightness)))))))))
  (map row (iota height)))

(define (report name map width)
  (let ((start (current-jiffy)))
    (render map width)
    (for-each display
              (list name ": " (quotient (* 1000 (- (current-jiffy) start)) (jiffies-per-second)) " ms\n"))))

(let ((width (and (pair? (cdr (command-line))) (string->number (cadr (command-line))))))
  (cond (width (report "map" map width) (report "parallel-map" parallel-map width))
        (else (for-each (lambda (line) (display line) (display "|\n")) (render parallel-map 72)))))
