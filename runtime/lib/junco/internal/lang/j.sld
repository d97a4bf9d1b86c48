;; Everything that a j program sees.
(define-library (junco internal lang j)
  (export define begin quote let let* and or _ ...
          (rename j:if if) (rename j:lambda λ) (rename j:lambda lambda) (rename j:set! set!)
          (rename j:case case) obj get set abort try
          define-desugar-rules define-desugar-rule
          (rename j:true true) (rename j:false false) (rename j:unit unit)
          + - * / (rename * ×) (rename / ÷) = not string=?
          (rename j:neg neg) (rename j:sub1 sub1) (rename j:zero? zero?) (rename number? num?)
          (rename j:< <) (rename j:<= <=) (rename j:<= ≤) (rename j:>= >=) (rename j:>= ≥) (rename j:> >)
          number? boolean? string? (rename procedure? function?)
          (rename j:function-arity function-arity)
          (rename cons pair) (rename j:fst fst) (rename j:snd snd) inl inr
          box (rename j:unbox unbox) (rename j:set-box! set-box!)
          (rename j:throw throw) (rename j:callcc callcc)
          (rename j:empty empty) (rename j:cons cons) (rename j:list list)
          (rename j:empty? empty?) (rename j:first first) (rename j:rest rest)
          (rename j:length length) (rename j:map map) (rename j:filter filter)
          (rename j:reduce reduce) (rename j:apply apply)
          protect any/c and/c or/c cons/c (rename j:listof listof) -> define/contract
          : define-type ann cast inst typed untyped)
  (import (scheme base) (only (junco base) box inl inr)
          (except (junco contract) define/contract)
          (only (junco types) : define-type ann cast inst typed untyped)
          (junco internal lang j runtime))
  (include "j/syntax.scm" "j/lists.scm"))
