;; The expander knows the keywords and the names of types. `->` is also a contract.
(define-library (junco types)
  (export : define-type ann cast inst typed untyped ->
          All Any Boolean Boxof Bytevector Char Dyn Eof Error-Object Exact-Rational F64Vector False
          Fixnum Float HashTable Input-Port Integer List Listof Nothing Null Number Output-Port
          Pairof Port Procedure Promise Real Rec String Sum Symbol True U Values Vectorof Void
          Natural Option Parameterof Vector ->*
          S8Vector U8Vector S16Vector U16Vector S32Vector U32Vector S64Vector U64Vector F32Vector
          Char-Set Comparator Set Bag Mapping Hashmap List-Queue Stream Regexp Regexp-Match Time
          Date File-Info User-Info Group-Info Directory Socket)
  (import (junco primitives) (only (junco internal contract) ->)))
