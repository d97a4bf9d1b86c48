;; The procedures behind the forms and primitives of j.
(define-library (junco internal lang j runtime)
  (export j:true j:false j:unit j:pair j:fst j:snd j:select j:unbox j:set-box! j:object j:get j:set
          j:function-arity j:list j:apply j:listof
          j:start j:finish j:abort j:try j:throw j:callcc j:fail j:callable
          j:+ j:- j:* j:/ j:< j:<= j:= j:>= j:> j:string=? j:neg j:sub1 j:zero?)
  (import (scheme base) (scheme case-lambda) (scheme process-context) (scheme write) (junco base)
          (only (junco primitives) %accepts?)
          (only (junco internal contract) listof-as contract-violation? contract-violation-given)
          (only (junco internal control) make-error-object error-object-kind
                set-outermost-handler!)
          (only (junco internal lang base) print-constant))
  (include "data.scm" "print.scm" "errors.scm" "control.scm"))
