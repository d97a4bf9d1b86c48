;; The library of j, which its machines step through. It is written in j, except that `call` lets a
;; handler resume a call that fails.

(define-syntax call
  (syntax-rules ()
    ((_ f x) ((j:callable f 1) x))
    ((_ f x y) ((j:callable f 2) x y))))

(define j:empty (inl j:unit))

(define (j:cons x l)
  (inr (cons x l)))

(define (j:empty? l)
  (j:case l [(inl u) j:true] [(inr p) j:false]))

(define (j:first l)
  (j:case l [(inl u) (j:fail 'first "a non-empty list" l)] [(inr p) (j:fst p)]))

(define (j:rest l)
  (j:case l [(inl u) (j:fail 'rest "a non-empty list" l)] [(inr p) (j:snd p)]))

(define (j:length l)
  (j:case l [(inl u) 0] [(inr p) (j:+ 1 (j:length (j:snd p)))]))

(define (j:map f l)
  (j:case l
    [(inl u) l]
    [(inr p) (j:cons (call f (j:fst p)) (j:map f (j:snd p)))]))

(define (j:filter f l)
  (j:case l
    [(inl u) l]
    [(inr p) (if (call f (j:fst p))
                 (j:cons (j:fst p) (j:filter f (j:snd p)))
                 (j:filter f (j:snd p)))]))

(define (j:reduce f z l)
  (j:case l
    [(inl u) z]
    [(inr p) (j:reduce f (call f z (j:fst p)) (j:snd p))]))
