;; Lists as sets. `same?` always gets an element of the earlier list first.

(define (check-sets who same? sets)
  (check-procedure who same?)
  (for-each (lambda (set) (%list-length who set)) sets))

(define (flip same?) (lambda (a b) (same? b a)))

(define (subset? same? as bs)
  (or (eq? as bs) (every (lambda (a) (and (member a bs same?) #t)) as)))

(define (lset<= same? . sets)
  (check-sets 'lset<= same? sets)
  (each-adjacent? (lambda (as bs) (subset? same? as bs)) sets))

(define (lset= same? . sets)
  (check-sets 'lset= same? sets)
  (each-adjacent? (lambda (as bs) (and (subset? same? as bs) (subset? (flip same?) bs as))) sets))

(define (adjoin-all same? set items)
  (fold (lambda (x set) (if (member x set (flip same?)) set (cons x set))) set items))

(define (lset-adjoin same? set . items)
  (check-sets 'lset-adjoin same? (list set))
  (adjoin-all same? set items))

(define-alike (lset-union lset-union!) (who same? . sets)
  (check-sets who same? sets)
  (reduce (lambda (set union)
            (if (or (null? union) (eq? set union)) set (adjoin-all same? union set)))
          '()
          sets))

(define-alike (lset-intersection lset-intersection!) (who same? set . others)
  (check-sets who same? (cons set others))
  (filter (lambda (x) (every (lambda (other) (member x other same?)) others)) set))

(define (in-none-of same? sets)
  (lambda (x) (not (any (lambda (set) (member x set same?)) sets))))

(define-alike (lset-difference lset-difference!) (who same? set . others)
  (check-sets who same? (cons set others))
  (filter (in-none-of same? others) set))

(define-alike (lset-diff+intersection lset-diff+intersection!) (who same? set . others)
  (check-sets who same? (cons set others))
  (partition (in-none-of same? others) set))

(define-alike (lset-xor lset-xor!) (who same? . sets)
  (check-sets who same? sets)
  (reduce (lambda (bs as)
            (append-reverse (filter (in-none-of (flip same?) (list as)) bs)
                            (filter (in-none-of same? (list bs)) as)))
          '()
          sets))
