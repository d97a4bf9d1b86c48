;; What `match`, comprehensions and generator pipelines cost, as a multiple of the processor time of
;; a loop written by hand. Each figure is the best of seven rounds.
;;
;;     junco benches/libraries/abstractions.scm [ELEMENTS]
(import (scheme base) (scheme cxr) (scheme process-context) (only (srfi 1) iota) (srfi 19) (srfi 42)
        (srfi 48) (srfi 158) (junco match))

(define size (match (command-line) ((_ text) (string->number text)) (_ 20000000)))

(define (seconds)
  (let ((now (current-time time-thread))) (+ (time-second now) (/ (time-nanosecond now) 1e9))))

(define (seconds-for work)
  (let ((start (seconds)))
    (do-ec (:range round (quotient size 1000)) (work))
    (- (seconds) start)))

(define (compare name work by-hand)
  (unless (equal? (work) (by-hand)) (error "the two disagree:" name))
  (let ((rounds (list-ec (:range round 7) (cons (seconds-for work) (seconds-for by-hand)))))
    (format #t "~24a~,2f~%" name (/ (apply min (map car rounds)) (apply min (map cdr rounds))))))

(define numbers (iota 1000))
(define weights (reverse numbers))
(define count (length numbers))
(define (triple n) (* n 3))

(define (count-by-hand)
  (do ((i 0 (+ i 1)) (sum 0 (if (odd? i) (+ sum (triple i)) sum))) ((>= i count) sum)))

(define (walk-by-hand)
  (do ((rest numbers (cdr rest)) (sum 0 (if (odd? (car rest)) (+ sum (triple (car rest))) sum)))
      ((null? rest) sum)))

(define expression
  (let grow ((depth 8))
    (if (= depth 0)
        1
        (list (if (odd? depth) 'add 'subtract) (grow (- depth 1))
              (list 'negate (grow (- depth 1)))))))

(define (evaluate e)
  (match e
    ((? number?) e)
    (('add a b) (+ (evaluate a) (evaluate b)))
    (('subtract a b) (- (evaluate a) (evaluate b)))
    (('negate a) (- (evaluate a)))))

(define (evaluate-by-hand e)
  (cond ((number? e) e)
        ((eq? (car e) 'add) (+ (evaluate-by-hand (cadr e)) (evaluate-by-hand (caddr e))))
        ((eq? (car e) 'subtract) (- (evaluate-by-hand (cadr e)) (evaluate-by-hand (caddr e))))
        (else (- (evaluate-by-hand (cadr e))))))

(compare "match" (lambda () (evaluate expression)) (lambda () (evaluate-by-hand expression)))
(compare ":range" (lambda () (sum-ec (:range i count) (if (odd? i)) (triple i))) count-by-hand)
(compare ": on a count" (lambda () (sum-ec (: i count) (if (odd? i)) (triple i))) count-by-hand)
(compare ":list" (lambda () (sum-ec (:list i numbers) (if (odd? i)) (triple i))) walk-by-hand)
(compare ": on a list" (lambda () (sum-ec (: i numbers) (if (odd? i)) (triple i))) walk-by-hand)

(compare "generators on a range"
         (lambda ()
           (generator-fold + 0 (gmap triple (gfilter odd? (make-range-generator 0 count)))))
         count-by-hand)

(compare "generators on a list"
         (lambda () (generator-fold + 0 (gmap triple (gfilter odd? (list->generator numbers)))))
         walk-by-hand)

(compare "gtake-while"
         (lambda ()
           (generator-fold + 0 (gmap triple (gfilter odd? (gtake-while (lambda (i) (< i count))
                                                                       (make-range-generator 0))))))
         count-by-hand)

(compare "gtake"
         (lambda ()
           (generator-fold + 0 (gmap triple (gfilter odd? (gtake (make-range-generator 0) count)))))
         count-by-hand)

(compare "gappend"
         (lambda ()
           (let ((both (gappend (make-range-generator 0 10) (make-range-generator 10 count))))
             (generator-fold + 0 (gmap triple (gfilter odd? both)))))
         count-by-hand)

(compare "gmap of two lists"
         (lambda ()
           (generator-fold + 0 (gmap * (list->generator numbers) (list->generator weights))))
         (lambda ()
           (do ((a numbers (cdr a)) (b weights (cdr b)) (sum 0 (+ sum (* (car a) (car b)))))
               ((or (null? a) (null? b)) sum))))

(define row (list->vector numbers))
(define column (list->vector weights))

(compare "gmap of two vectors"
         (lambda ()
           (generator-fold + 0 (gmap * (vector->generator row) (vector->generator column))))
         (lambda ()
           (do ((i 0 (+ i 1)) (sum 0 (+ sum (* (vector-ref row i) (vector-ref column i)))))
               ((>= i count) sum))))
