;; Search written as straight-line code: `choose` returns again, with its next option, whenever a
;; later `require` fails.
(import (scheme base) (scheme write) (srfi 1))

(define backtrack #f)

(define (choose options)
  (let ((earlier backtrack))
    (call/cc
      (lambda (return)
        (for-each (lambda (option)
                    (call/cc (lambda (next)
                               (set! backtrack (lambda () (next #f)))
                               (return option))))
                  options)
        (earlier)))))

(define (require holds?)
  (unless holds? (backtrack)))

(define (all-solutions search)
  (let ((found '()))
    (call/cc (lambda (done)
               (set! backtrack (lambda () (done #f)))
               (let ((solution (search)))
                 (set! found (cons solution found))
                 (backtrack))))
    (reverse found)))

(define (right-triangle)
  (let* ((c (choose (iota 20 1))) (b (choose (iota c 1))) (a (choose (iota b 1))))
    (require (= (+ (square a) (square b)) (square c)))
    (list a b c)))

(define (queens size)
  (do ((placed '()
               (let ((column (choose (iota size))))
                 (require (every (lambda (other distance)
                                   (not (memv (abs (- column other)) (list 0 distance))))
                                 placed
                                 (iota size 1)))
                 (cons column placed))))
      ((= (length placed) size) placed)))

(write (all-solutions right-triangle))
(newline)
(write (all-solutions (lambda () (queens 6))))
(newline)
