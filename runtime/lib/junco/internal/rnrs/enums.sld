;; An enumeration set is a universe of symbols, and an integer with a bit for each member.
(define-library (junco internal rnrs enums)
  (export make-enumeration enum-set-universe enum-set-indexer enum-set-constructor enum-set->list
          enum-set-member? enum-set-subset? enum-set=? enum-set-union enum-set-intersection
          enum-set-difference enum-set-complement enum-set-projection define-enumeration enum-set?)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists)
          (junco internal specialise) (only (srfi 1) every filter) (only (srfi 151) bit-set?)
          (only (srfi 69) make-hash-table hash-table-ref/default hash-table-set! hash-table-size))
  (begin
    (define-record-type universe
      (make-universe symbols %indices)
      #f
      (symbols universe-symbols)
      (%indices universe-indices))

    (define-record-type enum-set
      (make-enum-set %universe %bits)
      enum-set?
      (%universe universe-of)
      (%bits bits-of))

    (define-specialisers (enum-set? "an enumeration set") define-on-sets define-set-fold
      define-set-chain)

    (define (index-in universe symbol)
      (hash-table-ref/default (universe-indices universe) symbol #f))

    (define (all-bits universe)
      (- (arithmetic-shift 1 (hash-table-size (universe-indices universe))) 1))

    (define (make-enumeration symbols)
      (let ((indices (make-hash-table eq?)))
        (walk 'make-enumeration next (rest symbols) ((distinct '()))
          (let ((symbol (car rest)))
            (check 'make-enumeration symbol? "a list of symbols" symbol)
            (cond ((hash-table-ref/default indices symbol #f) (next distinct))
                  (else (hash-table-set! indices symbol (hash-table-size indices))
                        (next (cons symbol distinct)))))
          (let ((universe (make-universe (reverse distinct) indices)))
            (make-enum-set universe (all-bits universe))))))

    (define-on-sets (enum-set-universe set)
      (make-enum-set (universe-of set) (all-bits (universe-of set))))

    (define-on-sets (enum-set-indexer set)
      (lambda (symbol)
        (check 'enum-set-indexer symbol? "a symbol" symbol)
        (index-in (universe-of set) symbol)))

    (define (subset-of set symbols)
      (walk 'enum-set-constructor next (rest symbols) ((bits 0))
        (let ((index (index-in (universe-of set) (car rest))))
          (unless index (%fail 'enum-set-constructor "a symbol of the universe" (car rest)))
          (next (bitwise-ior bits (arithmetic-shift 1 index))))
        (make-enum-set (universe-of set) bits)))

    (define-on-sets (enum-set-constructor set)
      (lambda (symbols) (subset-of set symbols)))

    (define (enum-set-member? symbol set)
      (check 'enum-set-member? symbol? "a symbol" symbol)
      (check 'enum-set-member? enum-set? "an enumeration set" set)
      (let ((index (index-in (universe-of set) symbol)))
        (and index (bit-set? index (bits-of set)))))

    (define-on-sets (enum-set->list set)
      (list-copy (filter (lambda (symbol) (enum-set-member? symbol set))
                         (universe-symbols (universe-of set)))))

    (define-on-sets (enum-set-subset? a b)
      (if (eq? (universe-of a) (universe-of b))
          (= (bitwise-and (bits-of a) (bits-of b)) (bits-of a))
          (every (lambda (symbol)
                   (and (index-in (universe-of b) symbol)
                        (or (not (enum-set-member? symbol a)) (enum-set-member? symbol b))))
                 (universe-symbols (universe-of a)))))

    (define-on-sets (enum-set=? a b) (and (enum-set-subset? a b) (enum-set-subset? b a)))

    (define-syntax define-combination
      (syntax-rules ()
        ((_ (name a b) bits)
         (define-on-sets (name a b)
           (unless (eq? (universe-of a) (universe-of b))
             (%fail 'name "sets of one enumeration type" b))
           (make-enum-set (universe-of a) (let ((a (bits-of a)) (b (bits-of b))) bits))))))

    (define-combination (enum-set-union a b) (bitwise-ior a b))
    (define-combination (enum-set-intersection a b) (bitwise-and a b))
    (define-combination (enum-set-difference a b) (bitwise-xor a (bitwise-and a b)))

    (define-on-sets (enum-set-complement set)
      (make-enum-set (universe-of set) (bitwise-xor (bits-of set) (all-bits (universe-of set)))))

    (define-on-sets (enum-set-projection set target)
      (subset-of target (filter (lambda (symbol) (index-in (universe-of target) symbol))
                                (enum-set->list set))))

    (define-syntax define-enumeration
      (syntax-rules ()
        ((_ type (symbol ...) constructor)
         (begin (define everything (make-enumeration '(symbol ...)))
                (define-syntax type
                  (syntax-rules ()
                    ((_ name) (%symbol-among type (symbol ...) name))))
                (define-syntax constructor
                  (syntax-rules ()
                    ((_ name (... ...))
                     (subset-of everything
                                (list (%symbol-among constructor (symbol ...) name) (... ...))))))))
        ((_ . other)
         (syntax-error
           "define-enumeration: expected (define-enumeration type (symbol ...) constructor)"))))))
