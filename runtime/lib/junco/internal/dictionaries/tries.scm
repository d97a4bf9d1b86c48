;; Hash tries. A trie is #f, a chain of leaves whose keys share one hash code, or a vector of eight
;; tries, among which the next three bits of the code choose.

(define-record-type leaf
  (make-leaf code entry next)
  leaf?
  (code leaf-code)
  (entry leaf-entry)
  (next leaf-next))

(define (slot code shift) (bitwise-and (arithmetic-shift code (- shift)) 7))

(define (with-slot branch i trie)
  (let ((copy (vector (vector-ref branch 0) (vector-ref branch 1) (vector-ref branch 2)
                      (vector-ref branch 3) (vector-ref branch 4) (vector-ref branch 5)
                      (vector-ref branch 6) (vector-ref branch 7))))
    (vector-set! copy i trie)
    copy))

(define (trie-find same? trie code key)
  (let loop ((trie trie) (bits code))
    (cond ((vector? trie) (loop (vector-ref trie (bitwise-and bits 7)) (arithmetic-shift bits -3)))
          ((not (and trie (eq? code (leaf-code trie)))) #f)
          ((same? key (car (leaf-entry trie))) (leaf-entry trie))
          (else (loop (leaf-next trie) bits)))))

;; Takes out the entry `old` and puts in `new`, both of this code. Either may be #f.
(define (trie-swap trie shift code old new)
  (cond ((vector? trie)
         (let* ((i (slot code shift))
                (branch (with-slot trie i
                                   (trie-swap (vector-ref trie i) (+ shift 3) code old new))))
           (and (or new (vector-ref branch i) (not (equal? branch no-slots))) branch)))
        ((not trie) (and new (make-leaf code new #f)))
        ((not (eq? code (leaf-code trie)))
         (trie-swap (with-slot no-slots (slot (leaf-code trie) shift) trie) shift code old new))
        ((not old) (make-leaf code new trie))
        ((eq? old (leaf-entry trie))
         (if new (make-leaf code new (leaf-next trie)) (leaf-next trie)))
        (else (make-leaf code (leaf-entry trie) (trie-swap (leaf-next trie) shift code old new)))))

(define no-slots (make-vector 8 #f))

(define (trie-fold combine result trie)
  (cond ((vector? trie)
         (do ((i 0 (+ i 1)) (result result (trie-fold combine result (vector-ref trie i))))
             ((= i 8) result)))
        (trie (trie-fold combine (combine (leaf-entry trie) result) (leaf-next trie)))
        (else result)))

(define (trie-search holds? trie)
  (cond ((vector? trie)
         (let loop ((i 0))
           (and (< i 8) (or (trie-search holds? (vector-ref trie i)) (loop (+ i 1))))))
        ((not trie) #f)
        ((holds? (leaf-entry trie)) (leaf-entry trie))
        (else (trie-search holds? (leaf-next trie)))))
