;; The generators for each type.

;; Adds the rule for an index variable to a generator's own.
(define-syntax define-generator
  (syntax-rules ()
    ((_ name rule ...)
     (define-syntax name
       (syntax-rules (index)
         ((_ next x (index i) . arguments) (:parallel next (name x . arguments) (:integers i)))
         rule ...)))))

(define-generator :integers
  ((_ next x) (deliver next () ((n 0)) ((let ((x n)))) () ((+ n 1)))))

(define-generator :let
  ((_ next x expression)
   (deliver next ((let ((value expression)))) () ((let ((x value)))) (#f) ())))

(define-generator :list
  ((_ next x items)
   (deliver next () ((rest items)) ((if (not (null? rest))) (let ((x (car rest)))))
            () ((cdr rest))))
  ((_ next x first . more) (:list next x (append first . more))))

(define-syntax indexed-loop
  (syntax-rules ()
    ((_ next x sequence length ref)
     (deliver next ((let ((s sequence)))) ((i 0)) ((if (< i (length s))) (let ((x (ref s i)))))
              () ((+ i 1))))))

(define-generator :string
  ((_ next x s) (indexed-loop next x s string-length string-ref))
  ((_ next x first . more) (:string next x (string-append first . more))))

(define-generator :vector
  ((_ next x v) (indexed-loop next x v vector-length vector-ref))
  ((_ next x first . more) (:vector next x (vector-append first . more))))

(define (range-bound n)
  (if (exact-integer? n) n (%fail ':range "an exact integer" n)))

(define (range-step who step)
  (if (and (real? step) (not (zero? step))) step (%fail who "a step other than 0" step)))

(define-generator :range
  ((_ next x stop) (:range next x 0 stop))
  ((_ next x start stop)
   (deliver next ((let ((first (range-bound start)) (end (range-bound stop)))))
            ((n first)) ((if (< n end)) (let ((x n)))) () ((+ n 1))))
  ((_ next x start stop step)
   (deliver next ((let ((first (range-bound start)) (end (range-bound stop))
                        (by (range-step ':range (range-bound step))))))
            ((n first)) ((if (if (> by 0) (< n end) (> n end))) (let ((x n)))) () ((+ n by)))))

(define (real-range-start start stop step)
  (a-real ':real-range start)
  (a-real ':real-range stop)
  (if (and (exact? stop) (exact? step)) start (inexact start)))

(define-generator :real-range
  ((_ next x stop) (:real-range next x 0 stop 1))
  ((_ next x start stop) (:real-range next x start stop 1))
  ((_ next x start stop step)
   (deliver next ((let ((first start) (end stop) (by (range-step ':real-range step))))
                  (let ((first (real-range-start first end by))))
                  (let ((count (/ (- end first) by)))))
            ((i 0)) ((if (< i count)) (let ((x (+ first (* i by)))))) () ((+ i 1)))))

(define (next-code code) (if (= code #xD7FF) #xE000 (+ code 1)))

(define-generator :char-range
  ((_ next x low high)
   (deliver next ((let ((first (char->integer low)) (last (char->integer high)))))
            ((code first)) ((if (<= code last)) (let ((x (integer->char code)))))
            () ((next-code code)))))

(define-generator :port
  ((_ next x port) (:port next x port read))
  ((_ next x port reader)
   (deliver next ((let ((in port) (get reader)))) ()
            ((let ((item (get in)))) (if (not (eof-object? item))) (let ((x item)))) () ())))
