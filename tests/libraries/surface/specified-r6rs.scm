;; The exports that R6RS lists.

(library (rnrs base) * + - ... / < <= = => > >= _ abs acos and angle append apply asin assert
  assertion-violation atan begin boolean=? boolean? caaaar caaadr caaar caadar caaddr caadr caar
  cadaar cadadr cadar caddar cadddr caddr cadr call-with-current-continuation call-with-values
  call/cc car case cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar cddddr
  cdddr cddr cdr ceiling char->integer char<=? char<? char=? char>=? char>? char? complex? cond cons
  cos define define-syntax denominator div div-and-mod div0 div0-and-mod0 dynamic-wind else eq?
  equal? eqv? error even? exact exact-integer-sqrt exact? exp expt finite? floor for-each gcd
  identifier-syntax if imag-part inexact inexact? infinite? integer->char integer-valued? integer?
  lambda lcm length let let* let*-values let-syntax let-values letrec letrec* letrec-syntax list
  list->string list->vector list-ref list-tail list? log magnitude make-polar make-rectangular
  make-string make-vector map max min mod mod0 nan? negative? not null? number->string number?
  numerator odd? or pair? positive? procedure? quasiquote quote rational-valued? rational?
  rationalize real-part real-valued? real? reverse round set! sin sqrt string string->list
  string->number string->symbol string-append string-copy string-for-each string-length string-ref
  string<=? string<? string=? string>=? string>? string? substring symbol->string symbol=? symbol?
  syntax-rules tan truncate unquote unquote-splicing values vector vector->list vector-fill!
  vector-for-each vector-length vector-map vector-ref vector-set! vector? zero?)

(library (rnrs unicode) char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>?
  char-downcase char-foldcase char-general-category char-lower-case? char-numeric? char-title-case?
  char-titlecase char-upcase char-upper-case? char-whitespace? string-ci<=? string-ci<? string-ci=?
  string-ci>=? string-ci>? string-downcase string-foldcase string-normalize-nfc string-normalize-nfd
  string-normalize-nfkc string-normalize-nfkd string-titlecase string-upcase)

(library (rnrs bytevectors) bytevector->sint-list bytevector->u8-list bytevector->uint-list
  bytevector-copy bytevector-copy! bytevector-fill! bytevector-ieee-double-native-ref
  bytevector-ieee-double-native-set! bytevector-ieee-double-ref bytevector-ieee-double-set!
  bytevector-ieee-single-native-ref bytevector-ieee-single-native-set! bytevector-ieee-single-ref
  bytevector-ieee-single-set! bytevector-length bytevector-s16-native-ref bytevector-s16-native-set!
  bytevector-s16-ref bytevector-s16-set! bytevector-s32-native-ref bytevector-s32-native-set!
  bytevector-s32-ref bytevector-s32-set! bytevector-s64-native-ref bytevector-s64-native-set!
  bytevector-s64-ref bytevector-s64-set! bytevector-s8-ref bytevector-s8-set! bytevector-sint-ref
  bytevector-sint-set! bytevector-u16-native-ref bytevector-u16-native-set! bytevector-u16-ref
  bytevector-u16-set! bytevector-u32-native-ref bytevector-u32-native-set! bytevector-u32-ref
  bytevector-u32-set! bytevector-u64-native-ref bytevector-u64-native-set! bytevector-u64-ref
  bytevector-u64-set! bytevector-u8-ref bytevector-u8-set! bytevector-uint-ref bytevector-uint-set!
  bytevector=? bytevector? endianness make-bytevector native-endianness sint-list->bytevector
  string->utf16 string->utf32 string->utf8 u8-list->bytevector uint-list->bytevector utf16->string
  utf32->string utf8->string)

(library (rnrs lists) assoc assp assq assv cons* exists filter find fold-left fold-right for-all
  member memp memq memv partition remove remp remq remv)

(library (rnrs sorting) list-sort vector-sort vector-sort!)

(library (rnrs control) case-lambda do unless when)

(library (rnrs records syntactic) define-record-type fields immutable mutable nongenerative opaque
  parent parent-rtd protocol record-constructor-descriptor record-type-descriptor sealed)

(library (rnrs records procedural) make-record-constructor-descriptor make-record-type-descriptor
  record-accessor record-constructor record-mutator record-predicate record-type-descriptor?)

(library (rnrs records inspection) record-field-mutable? record-rtd record-type-field-names
  record-type-generative? record-type-name record-type-opaque? record-type-parent
  record-type-sealed? record-type-uid record?)

(library (rnrs exceptions) => else guard raise raise-continuable with-exception-handler)

(library (rnrs conditions) &assertion &condition &error &implementation-restriction &irritants
  &lexical &message &non-continuable &serious &syntax &undefined &violation &warning &who
  assertion-violation? condition condition-accessor condition-irritants condition-message
  condition-predicate condition-who condition? define-condition-type error?
  implementation-restriction-violation? irritants-condition? lexical-violation?
  make-assertion-violation make-error make-implementation-restriction-violation
  make-irritants-condition make-lexical-violation make-message-condition
  make-non-continuable-violation make-serious-condition make-syntax-violation
  make-undefined-violation make-violation make-warning make-who-condition message-condition?
  non-continuable-violation? serious-condition? simple-conditions syntax-violation-form
  syntax-violation-subform syntax-violation? undefined-violation? violation? warning? who-condition?)

(library (rnrs io ports) &i/o &i/o-decoding &i/o-encoding &i/o-file-already-exists
  &i/o-file-does-not-exist &i/o-file-is-read-only &i/o-file-protection &i/o-filename
  &i/o-invalid-position &i/o-port &i/o-read &i/o-write binary-port? buffer-mode buffer-mode?
  bytevector->string call-with-bytevector-output-port call-with-port call-with-string-output-port
  close-port current-error-port current-input-port current-output-port eof-object eof-object?
  eol-style error-handling-mode file-options flush-output-port get-bytevector-all get-bytevector-n
  get-bytevector-n! get-bytevector-some get-char get-datum get-line get-string-all get-string-n
  get-string-n! get-u8 i/o-decoding-error? i/o-encoding-error-char i/o-encoding-error?
  i/o-error-filename i/o-error-port i/o-error-position i/o-error? i/o-file-already-exists-error?
  i/o-file-does-not-exist-error? i/o-file-is-read-only-error? i/o-file-protection-error?
  i/o-filename-error? i/o-invalid-position-error? i/o-port-error? i/o-read-error? i/o-write-error?
  input-port? latin-1-codec lookahead-char lookahead-u8 make-custom-binary-input-port
  make-custom-binary-input/output-port make-custom-binary-output-port make-custom-textual-input-port
  make-custom-textual-input/output-port make-custom-textual-output-port make-i/o-decoding-error
  make-i/o-encoding-error make-i/o-error make-i/o-file-already-exists-error
  make-i/o-file-does-not-exist-error make-i/o-file-is-read-only-error make-i/o-file-protection-error
  make-i/o-filename-error make-i/o-invalid-position-error make-i/o-port-error make-i/o-read-error
  make-i/o-write-error make-transcoder native-eol-style native-transcoder open-bytevector-input-port
  open-bytevector-output-port open-file-input-port open-file-input/output-port open-file-output-port
  open-string-input-port open-string-output-port output-port-buffer-mode output-port? port-eof?
  port-has-port-position? port-has-set-port-position!? port-position port-transcoder port?
  put-bytevector put-char put-datum put-string put-u8 set-port-position! standard-error-port
  standard-input-port standard-output-port string->bytevector textual-port? transcoded-port
  transcoder-codec transcoder-eol-style transcoder-error-handling-mode utf-16-codec utf-8-codec)

(library (rnrs io simple) &i/o &i/o-file-already-exists &i/o-file-does-not-exist
  &i/o-file-is-read-only &i/o-file-protection &i/o-filename &i/o-invalid-position &i/o-port
  &i/o-read &i/o-write call-with-input-file call-with-output-file close-input-port close-output-port
  current-error-port current-input-port current-output-port display eof-object eof-object?
  i/o-error-filename i/o-error-port i/o-error-position i/o-error? i/o-file-already-exists-error?
  i/o-file-does-not-exist-error? i/o-file-is-read-only-error? i/o-file-protection-error?
  i/o-filename-error? i/o-invalid-position-error? i/o-port-error? i/o-read-error? i/o-write-error?
  input-port? make-i/o-error make-i/o-file-already-exists-error make-i/o-file-does-not-exist-error
  make-i/o-file-is-read-only-error make-i/o-file-protection-error make-i/o-filename-error
  make-i/o-invalid-position-error make-i/o-port-error make-i/o-read-error make-i/o-write-error
  newline open-input-file open-output-file output-port? peek-char read read-char
  with-input-from-file with-output-to-file write write-char)

(library (rnrs files) &i/o &i/o-file-already-exists &i/o-file-does-not-exist &i/o-file-is-read-only
  &i/o-file-protection &i/o-filename &i/o-invalid-position &i/o-port &i/o-read &i/o-write
  delete-file file-exists? i/o-error-filename i/o-error-port i/o-error-position i/o-error?
  i/o-file-already-exists-error? i/o-file-does-not-exist-error? i/o-file-is-read-only-error?
  i/o-file-protection-error? i/o-filename-error? i/o-invalid-position-error? i/o-port-error?
  i/o-read-error? i/o-write-error? make-i/o-error make-i/o-file-already-exists-error
  make-i/o-file-does-not-exist-error make-i/o-file-is-read-only-error make-i/o-file-protection-error
  make-i/o-filename-error make-i/o-invalid-position-error make-i/o-port-error make-i/o-read-error
  make-i/o-write-error)

(library (rnrs programs) command-line exit)

(library (rnrs arithmetic fixnums) fixnum-width fixnum? fx* fx*/carry fx+ fx+/carry fx- fx-/carry
  fx<=? fx<? fx=? fx>=? fx>? fxand fxarithmetic-shift fxarithmetic-shift-left
  fxarithmetic-shift-right fxbit-count fxbit-field fxbit-set? fxcopy-bit fxcopy-bit-field fxdiv
  fxdiv-and-mod fxdiv0 fxdiv0-and-mod0 fxeven? fxfirst-bit-set fxif fxior fxlength fxmax fxmin fxmod
  fxmod0 fxnegative? fxnot fxodd? fxpositive? fxreverse-bit-field fxrotate-bit-field fxxor fxzero?
  greatest-fixnum least-fixnum)

(library (rnrs arithmetic flonums) &no-infinities &no-nans fixnum->flonum fl* fl+ fl- fl/ fl<=? fl<?
  fl=? fl>=? fl>? flabs flacos flasin flatan flceiling flcos fldenominator fldiv fldiv-and-mod
  fldiv0 fldiv0-and-mod0 fleven? flexp flexpt flfinite? flfloor flinfinite? flinteger? fllog flmax
  flmin flmod flmod0 flnan? flnegative? flnumerator flodd? flonum? flpositive? flround flsin flsqrt
  fltan fltruncate flzero? make-no-infinities-violation make-no-nans-violation
  no-infinities-violation? no-nans-violation? real->flonum)

(library (rnrs arithmetic bitwise) bitwise-and bitwise-arithmetic-shift
  bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right bitwise-bit-count bitwise-bit-field
  bitwise-bit-set? bitwise-copy-bit bitwise-copy-bit-field bitwise-first-bit-set bitwise-if
  bitwise-ior bitwise-length bitwise-not bitwise-reverse-bit-field bitwise-rotate-bit-field
  bitwise-xor)

(library (rnrs syntax-case) ... _ bound-identifier=? datum->syntax free-identifier=?
  generate-temporaries identifier? make-variable-transformer quasisyntax syntax syntax->datum
  syntax-case syntax-violation unsyntax unsyntax-splicing with-syntax)

(library (rnrs hashtables) equal-hash hashtable-clear! hashtable-contains? hashtable-copy
  hashtable-delete! hashtable-entries hashtable-equivalence-function hashtable-hash-function
  hashtable-keys hashtable-mutable? hashtable-ref hashtable-set! hashtable-size hashtable-update!
  hashtable? make-eq-hashtable make-eqv-hashtable make-hashtable string-ci-hash string-hash
  symbol-hash)

(library (rnrs enums) define-enumeration enum-set->list enum-set-complement enum-set-constructor
  enum-set-difference enum-set-indexer enum-set-intersection enum-set-member? enum-set-projection
  enum-set-subset? enum-set-union enum-set-universe enum-set=? make-enumeration)

(library (rnrs eval) environment eval)

(library (rnrs mutable-pairs) set-car! set-cdr!)

(library (rnrs mutable-strings) string-fill! string-set!)

(library (rnrs r5rs) delay exact->inexact force inexact->exact modulo null-environment quotient
  remainder scheme-report-environment)

(set! specified
  (let ((is-part? (lambda (name)
                    (and (eq? (car name) 'rnrs)
                         (not (memq (cadr name) '(eval mutable-pairs mutable-strings r5rs)))))))
    (cons (cons '(rnrs)
                (delete-duplicates
                  (append-map cdr (filter (lambda (entry) (is-part? (car entry))) specified))
                  eq?))
          specified)))
