;; The expander knows the keywords and the names of types. `->` is also a contract.
(define-library (junco types)
  (export : define-type ann cast inst typed untyped ->
          All Any Boolean Boxof Bytevector Char Dyn Eof Error-Object Exact-Rational F64Vector False
          Fixnum Float HashTable Input-Port Integer List Listof Nothing Null Number Output-Port
          Pairof Port Procedure Promise Real Rec String Sum Symbol True U Values Vectorof Void)
  (import (junco primitives) (only (junco internal contract) ->)))
