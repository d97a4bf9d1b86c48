;; The procedures behind the forms and primitives of j.
(define-library (junco internal lang j runtime)
  (export j:true j:false j:unit j:fst j:snd j:select j:unbox j:set-box! j:object j:get j:set
          j:function-arity j:list j:apply j:listof
          j:finish j:abort j:try j:throw j:callcc j:fail j:callable
          j:+ j:- j:* j:/ j:< j:<= j:= j:>= j:> j:string=?)
  (import (scheme base) (scheme case-lambda) (scheme process-context) (scheme write) (junco base)
          (only (junco primitives) %accepts?)
          (only (junco internal contract) listof-as)
          (only (junco internal control) make-error-object error-object-kind)
          (only (junco internal lang base) print-constant))
  (include "data.scm" "print.scm" "control.scm"))
