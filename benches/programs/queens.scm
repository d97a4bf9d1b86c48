;; Places queens by building lists of partial solutions with higher-order procedures.
(import (scheme base) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 13 (string->number (car arguments)))))

(define (range from to)
  (if (>= from to) '() (cons from (range (+ from 1) to))))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(define (append-map f items)
  (if (null? items) '() (append (f (car items)) (append-map f (cdr items)))))

(define (safe? column placed)
  (let check ((others placed) (distance 1))
    (or (null? others)
        (and (not (= (car others) column))
             (not (= (abs (- (car others) column)) distance))
             (check (cdr others) (+ distance 1))))))

(define (solutions n)
  (let ((columns (range 0 n)))
    (let extend ((placed '()) (row 0))
      (if (= row n)
          (list placed)
          (append-map (lambda (next) (extend next (+ row 1)))
                      (map (lambda (column) (cons column placed))
                           (keep (lambda (column) (safe? column placed)) columns)))))))

(let ((all (solutions size)))
  (write (list (length all) (car all)))
  (newline))
