;; A polymorphic merge sort, whose comparator and records come from other parts.

;;; part parcels
(define-record-type parcel (make-parcel zone weight) parcel?
  ([zone : Integer] parcel-zone)
  ([weight : Integer] parcel-weight))

(: parcel<? (-> parcel parcel Boolean))
(define (parcel<? a b)
  (or (< (parcel-zone a) (parcel-zone b))
      (and (= (parcel-zone a) (parcel-zone b)) (< (parcel-weight a) (parcel-weight b)))))

;;; part sorting
(: merge-two (All (a) (-> (-> a a Boolean) (Listof a) (Listof a) (Listof a))))
(define (merge-two less? xs ys)
  (cond ((null? xs) ys)
        ((null? ys) xs)
        ((less? (car ys) (car xs)) (cons (car ys) (merge-two less? xs (cdr ys))))
        (else (cons (car xs) (merge-two less? (cdr xs) ys)))))

(: sort-prefix (All (a) (-> (-> a a Boolean) (Listof a) Integer (Listof a))))
(define (sort-prefix less? items count)
  (if (= count 1)
      (list (car items))
      (let ((half (quotient count 2)))
        (merge-two less?
                   (sort-prefix less? items half)
                   (sort-prefix less? (list-tail items half) (- count half))))))

;;; part main
(: random-parcels (-> Integer Integer (Listof parcel)))
(define (random-parcels count seed)
  (if (= count 0)
      '()
      (let ((next (remainder (+ (* seed 1103515) 12345) 2147483647)))
        (cons (make-parcel (remainder next 50) (quotient next 1000))
              (random-parcels (- count 1) next)))))

(: main (-> Integer Integer))
(define (main rounds)
  (let loop ((round 0) (total 0))
    (if (= round rounds)
        total
        (let ((sorted (sort-prefix parcel<? (random-parcels 2000 round) 2000)))
          (loop (+ round 1) (+ total (parcel-weight (car sorted))))))))

(display (main 1000))
