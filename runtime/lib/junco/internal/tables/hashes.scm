;; Every hash here is below this.
(define hash-limit 4294967296)

;; Each run of 64 keys has consecutive hashes, and a multiplication scatters the runs. The products
;; stay fixnums.
(define (fixnum-hash n)
  (let ((folded (bitwise-and (+ (bitwise-and n 4294967295)
                                (* (arithmetic-shift n -32) 1540483477))
                             4294967295)))
    (bitwise-and (+ folded (arithmetic-shift (* (arithmetic-shift folded -6) 2654435761) -26))
                 4294967295)))

(define-syntax define-hash
  (syntax-rules ()
    ((_ (name key) . body)
     (define name
       (case-lambda
         ((key) . body)
         ((key bound)
          (unless (and (exact-integer? bound) (positive? bound))
            (%fail 'name "a positive exact integer" bound))
          (remainder (name key) bound)))))))

(define-hash (hash key)
  (if (fixnum? key) (fixnum-hash key) (%equal-hash key)))

(define-hash (hash-by-identity key)
  (if (fixnum? key) (fixnum-hash key) (%eqv-hash key)))

(define-hash (string-hash key)
  (check 'string-hash string? "a string" key)
  (%equal-hash key))

(define-hash (string-ci-hash key)
  (check 'string-ci-hash string? "a string" key)
  (%equal-hash (string-foldcase key)))

(define (symbol-hash symbol)
  (check 'symbol-hash symbol? "a symbol" symbol)
  (%equal-hash symbol))

(define-hash (number-hash key)
  (check 'hash number? "a number" key)
  (hash (if (finite? key) (exact key) 0)))

(define-hash (char-ci-hash key)
  (char->integer (%char-foldcase key)))

(define (default-hash same?)
  (cond ((or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity)
        ((eq? same? string=?) string-hash)
        ((eq? same? string-ci=?) string-ci-hash)
        ((eq? same? =) number-hash)
        ((eq? same? char-ci=?) char-ci-hash)
        (else hash)))
