;; A loop over floats, which compiles to code that allocates nothing. To see that code:
;; junco dump --stage asm examples/mandelbrot.scm
(import (scheme base))

(define shades " .:-=+*#%@")
(define limit 1000)

(define (steps-to-escape cx cy)
  (let loop ((x 0.0) (y 0.0) (steps 0))
    (if (or (= steps limit) (> (+ (* x x) (* y y)) 4.0))
        steps
        (loop (+ (- (* x x) (* y y)) cx) (+ (* 2.0 x y) cy) (+ steps 1)))))

(define (shade steps)
  (string-ref shades (if (= steps limit) 9 (min 8 (quotient steps 2)))))

(do ((row -9 (+ row 1))) ((> row 9))
  (do ((column -44 (+ column 1))) ((> column 14) (newline))
    (write-char (shade (steps-to-escape (/ column 22.0) (/ row 8.0))))))
