;; The exports that R7RS and the SRFIs list.

(library (scheme base) * + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin
  binary-port? boolean=? boolean? bytevector bytevector-append bytevector-copy bytevector-copy!
  bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? caar cadr
  call-with-current-continuation call-with-port call-with-values call/cc car case cdar cddr cdr
  ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char? close-input-port
  close-output-port close-port complex? cond cond-expand cons current-error-port current-input-port
  current-output-port define define-record-type define-syntax define-values denominator do
  dynamic-wind else eof-object eof-object? eq? equal? eqv? error error-object-irritants
  error-object-message error-object? even? exact exact-integer-sqrt exact-integer? exact? expt
  features file-error? floor floor-quotient floor-remainder floor/ flush-output-port for-each gcd
  get-output-bytevector get-output-string guard if include include-ci inexact inexact?
  input-port-open? input-port? integer->char integer? lambda lcm length let let* let*-values
  let-syntax let-values letrec letrec* letrec-syntax list list->string list->vector list-copy
  list-ref list-set! list-tail list? make-bytevector make-list make-parameter make-string
  make-vector map max member memq memv min modulo negative? newline not null? number->string number?
  numerator odd? open-input-bytevector open-input-string open-output-bytevector open-output-string
  or output-port-open? output-port? pair? parameterize peek-char peek-u8 port? positive? procedure?
  quasiquote quote quotient raise raise-continuable rational? rationalize read-bytevector
  read-bytevector! read-char read-error? read-line read-string read-u8 real? remainder reverse round
  set! set-car! set-cdr! square string string->list string->number string->symbol string->utf8
  string->vector string-append string-copy string-copy! string-fill! string-for-each string-length
  string-map string-ref string-set! string<=? string<? string=? string>=? string>? string? substring
  symbol->string symbol=? symbol? syntax-error syntax-rules textual-port? truncate truncate-quotient
  truncate-remainder truncate/ u8-ready? unless unquote unquote-splicing utf8->string values vector
  vector->list vector->string vector-append vector-copy vector-copy! vector-fill! vector-for-each
  vector-length vector-map vector-ref vector-set! vector? when with-exception-handler
  write-bytevector write-char write-string write-u8 zero?)

(library (scheme case-lambda) case-lambda)

(library (scheme char) char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>?
  char-downcase char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case?
  char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>?
  string-downcase string-foldcase string-upcase)

(library (scheme complex) angle imag-part magnitude make-polar make-rectangular real-part)

(library (scheme cxr) caaaar caaadr caaar caadar caaddr caadr cadaar cadadr cadar caddar cadddr
  caddr cdaaar cdaadr cdaar cdadar cdaddr cdadr cddaar cddadr cddar cdddar cddddr cdddr)

(library (scheme eval) environment eval)

(library (scheme file) call-with-input-file call-with-output-file delete-file file-exists?
  open-binary-input-file open-binary-output-file open-input-file open-output-file
  with-input-from-file with-output-to-file)

(library (scheme inexact) acos asin atan cos exp finite? infinite? log nan? sin sqrt tan)

(library (scheme lazy) delay delay-force force make-promise promise?)

(library (scheme load) load)

(library (scheme process-context) command-line emergency-exit exit get-environment-variable
  get-environment-variables)

(library (scheme r5rs) * + - ... / < <= = => > >= _ abs acos and angle append apply asin assoc assq
  assv atan begin boolean? caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar
  cadddr caddr cadr call-with-current-continuation call-with-input-file call-with-output-file
  call-with-values car case cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar
  cddddr cdddr cddr cdr ceiling char->integer char-alphabetic? char-ci<=? char-ci<? char-ci=?
  char-ci>=? char-ci>? char-downcase char-lower-case? char-numeric? char-ready? char-upcase
  char-upper-case? char-whitespace? char<=? char<? char=? char>=? char>? char? close-input-port
  close-output-port complex? cond cons cos current-input-port current-output-port define
  define-syntax delay denominator display do dynamic-wind else eof-object? eq? equal? eqv? eval
  even? exact->inexact exact? exp expt floor for-each force gcd if imag-part inexact->exact inexact?
  input-port? integer->char integer? interaction-environment lambda lcm length let let* let-syntax
  letrec letrec-syntax list list->string list->vector list-ref list-tail list? load log magnitude
  make-polar make-rectangular make-string make-vector map max member memq memv min modulo negative?
  newline not null-environment null? number->string number? numerator odd? open-input-file
  open-output-file or output-port? pair? peek-char positive? procedure? quasiquote quote quotient
  rational? rationalize read read-char real-part real? remainder reverse round
  scheme-report-environment set! set-car! set-cdr! sin sqrt string string->list string->number
  string->symbol string-append string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>?
  string-copy string-fill! string-length string-ref string-set! string<=? string<? string=?
  string>=? string>? string? substring symbol->string symbol? syntax-rules tan truncate unquote
  unquote-splicing values vector vector->list vector-fill! vector-length vector-ref vector-set!
  vector? with-input-from-file with-output-to-file write write-char zero?)

(library (scheme read) read)

(library (scheme repl) interaction-environment)

(library (scheme time) current-jiffy current-second jiffies-per-second)

(library (scheme write) display write write-shared write-simple)

(library (srfi 1) alist-cons alist-copy alist-delete alist-delete! any append append! append-map
  append-map! append-reverse append-reverse! assoc assq assv break break! caaaar caaadr caaar caadar
  caaddr caadr caar cadaar cadadr cadar caddar cadddr caddr cadr car car+cdr cdaaar cdaadr cdaar
  cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar cddddr cdddr cddr cdr circular-list
  circular-list? concatenate concatenate! cons cons* count delete delete! delete-duplicates
  delete-duplicates! dotted-list? drop drop-right drop-right! drop-while eighth every fifth filter
  filter! filter-map find find-tail first fold fold-right for-each fourth iota last last-pair length
  length+ list list-copy list-index list-ref list-tabulate list= lset-adjoin lset-diff+intersection
  lset-diff+intersection! lset-difference lset-difference! lset-intersection lset-intersection!
  lset-union lset-union! lset-xor lset-xor! lset<= lset= make-list map map! map-in-order member memq
  memv ninth not-pair? null-list? null? pair-fold pair-fold-right pair-for-each pair? partition
  partition! proper-list? reduce reduce-right remove remove! reverse reverse! second set-car!
  set-cdr! seventh sixth span span! split-at split-at! take take! take-right take-while take-while!
  tenth third unfold unfold-right unzip1 unzip2 unzip3 unzip4 unzip5 xcons zip)

(library (srfi 2) and-let*)

(library (srfi 4) f32vector f32vector->list f32vector-length f32vector-ref f32vector-set! f32vector?
  f64vector f64vector->list f64vector-length f64vector-ref f64vector-set! f64vector? list->f32vector
  list->f64vector list->s16vector list->s32vector list->s64vector list->s8vector list->u16vector
  list->u32vector list->u64vector list->u8vector make-f32vector make-f64vector make-s16vector
  make-s32vector make-s64vector make-s8vector make-u16vector make-u32vector make-u64vector
  make-u8vector s16vector s16vector->list s16vector-length s16vector-ref s16vector-set! s16vector?
  s32vector s32vector->list s32vector-length s32vector-ref s32vector-set! s32vector? s64vector
  s64vector->list s64vector-length s64vector-ref s64vector-set! s64vector? s8vector s8vector->list
  s8vector-length s8vector-ref s8vector-set! s8vector? u16vector u16vector->list u16vector-length
  u16vector-ref u16vector-set! u16vector? u32vector u32vector->list u32vector-length u32vector-ref
  u32vector-set! u32vector? u64vector u64vector->list u64vector-length u64vector-ref u64vector-set!
  u64vector? u8vector u8vector->list u8vector-length u8vector-ref u8vector-set! u8vector?)

(library (srfi 8) receive)

(library (srfi 9) define-record-type)

(library (srfi 11) let*-values let-values)

(library (srfi 26) cut cute)

(library (srfi 27) default-random-source make-random-source random-integer random-real
  random-source-make-integers random-source-make-reals random-source-pseudo-randomize!
  random-source-randomize! random-source-state-ref random-source-state-set! random-source?)

(library (srfi 28) format)

(library (srfi 39) make-parameter parameterize)

(library (srfi 64) test-apply test-approximate test-assert test-begin test-end test-eq test-equal
  test-eqv test-error test-expect-fail test-group test-group-with-cleanup test-match-all
  test-match-any test-match-name test-match-nth test-on-bad-count-simple test-on-bad-end-name-simple
  test-on-final-simple test-on-group-begin-simple test-on-group-end-simple test-on-test-begin-simple
  test-on-test-end-simple test-passed? test-read-eval-string test-result-alist test-result-clear
  test-result-kind test-result-ref test-result-remove test-result-set! test-runner-aux-value
  test-runner-aux-value! test-runner-create test-runner-current test-runner-factory
  test-runner-fail-count test-runner-get test-runner-group-path test-runner-group-stack
  test-runner-null test-runner-on-bad-count test-runner-on-bad-count! test-runner-on-bad-end-name
  test-runner-on-bad-end-name! test-runner-on-final test-runner-on-final! test-runner-on-group-begin
  test-runner-on-group-begin! test-runner-on-group-end test-runner-on-group-end!
  test-runner-on-test-begin test-runner-on-test-begin! test-runner-on-test-end
  test-runner-on-test-end! test-runner-pass-count test-runner-reset test-runner-simple
  test-runner-skip-count test-runner-test-name test-runner-xfail-count test-runner-xpass-count
  test-runner? test-skip test-with-runner)

(library (srfi 69) alist->hash-table hash hash-by-identity hash-table->alist hash-table-copy
  hash-table-delete! hash-table-equivalence-function hash-table-exists? hash-table-fold
  hash-table-hash-function hash-table-keys hash-table-merge! hash-table-ref hash-table-ref/default
  hash-table-set! hash-table-size hash-table-update! hash-table-update!/default hash-table-values
  hash-table-walk hash-table? make-hash-table string-ci-hash string-hash)

(library (srfi 111) box box? set-box! unbox)

(library (srfi 132) list-delete-neighbor-dups list-delete-neighbor-dups! list-merge list-merge!
  list-sort list-sort! list-sorted? list-stable-sort list-stable-sort! vector-delete-neighbor-dups
  vector-delete-neighbor-dups! vector-find-median vector-find-median! vector-merge vector-merge!
  vector-select! vector-separate! vector-sort vector-sort! vector-sorted? vector-stable-sort
  vector-stable-sort!)

(library (srfi 133) list->vector make-vector reverse-list->vector reverse-vector->list
  string->vector vector vector->list vector->string vector-any vector-append
  vector-append-subvectors vector-binary-search vector-concatenate vector-copy vector-copy!
  vector-count vector-cumulate vector-empty? vector-every vector-fill! vector-fold vector-fold-right
  vector-for-each vector-index vector-index-right vector-length vector-map vector-map!
  vector-partition vector-ref vector-reverse! vector-reverse-copy vector-reverse-copy! vector-set!
  vector-skip vector-skip-right vector-swap! vector-unfold vector-unfold! vector-unfold-right
  vector-unfold-right! vector= vector?)

(library (srfi 143) fixnum? fx* fx*/carry fx+ fx+/carry fx- fx-/carry fx-greatest fx-least fx-width
  fx<=? fx<? fx=? fx>=? fx>? fxabs fxand fxarithmetic-shift fxarithmetic-shift-left
  fxarithmetic-shift-right fxbit-count fxbit-field fxbit-field-reverse fxbit-field-rotate fxbit-set?
  fxcopy-bit fxeven? fxfirst-set-bit fxif fxior fxlength fxmax fxmin fxneg fxnegative? fxnot fxodd?
  fxpositive? fxquotient fxremainder fxsqrt fxsquare fxxor fxzero?)

(library (srfi 144) fl* fl+ fl+* fl- fl-1/e fl-1/log-10 fl-1/log-2 fl-1/log-phi fl-1/pi fl-1/sqrt-2
  fl-2/pi fl-2/sqrt-pi fl-2pi fl-4thrt-2 fl-cbrt-2 fl-cbrt-3 fl-cos-1 fl-degree fl-e fl-e-2
  fl-e-euler fl-e-pi/4 fl-epsilon fl-euler fl-fast-fl+* fl-gamma-1/2 fl-gamma-1/3 fl-gamma-2/3
  fl-greatest fl-integer-exponent-nan fl-integer-exponent-zero fl-least fl-log-10 fl-log-2 fl-log-3
  fl-log-phi fl-log-pi fl-log10-e fl-log2-e fl-phi fl-pi fl-pi-squared fl-pi/2 fl-pi/4 fl-sin-1
  fl-sqrt-10 fl-sqrt-2 fl-sqrt-3 fl-sqrt-5 fl/ fl<=? fl<? fl=? fl>=? fl>? flabs flabsdiff flacos
  flacosh fladjacent flasin flasinh flatan flatanh flcbrt flceiling flcopysign flcos flcosh
  fldenominator fldenormalized? flerf flerfc fleven? flexp flexp-1 flexp2 flexponent flexpt
  flfinite? flfirst-bessel flfloor flgamma flhypot flinfinite? flinteger-exponent flinteger-fraction
  flinteger? fllog fllog1+ fllog10 fllog2 flloggamma flmax flmin flnan? flnegative?
  flnormalized-fraction-exponent flnormalized? flnumerator flodd? flonum flonum? flposdiff
  flpositive? flquotient flremainder flremquo flround flsecond-bessel flsgn flsign-bit flsin flsinh
  flsqrt flsquare fltan fltanh fltruncate flunordered? flzero? make-fllog-base make-flonum)

(library (srfi 151) any-bit-set? arithmetic-shift bit-count bit-field bit-field-any? bit-field-clear
  bit-field-every? bit-field-replace bit-field-replace-same bit-field-reverse bit-field-rotate
  bit-field-set bit-set? bit-swap bits bits->list bits->vector bitwise-and bitwise-andc1
  bitwise-andc2 bitwise-eqv bitwise-fold bitwise-for-each bitwise-if bitwise-ior bitwise-nand
  bitwise-nor bitwise-not bitwise-orc1 bitwise-orc2 bitwise-unfold bitwise-xor copy-bit
  every-bit-set? first-set-bit integer-length list->bits make-bitwise-generator vector->bits)
