;; What a program without `import` sees, beside R7RS and junco's other libraries.
(define-library (junco prelude)
  ;; Of two imports of one name the later wins, so an SRFI wins over R6RS.
  (import (rnrs) (except (srfi 1) remove) (srfi 2) (srfi 8)
          (except (srfi 13) string-map string-for-each string-upcase string-downcase) (srfi 14)
          (srfi 26) (srfi 48) (except (srfi 69) string-hash) (srfi 151) (junco match) (junco syntax)
          (junco internal everyday) (junco internal widespread)
          (only (junco internal eval) load-relative)
          (only (scheme process-context) get-environment-variable))
  ;; SRFI 1
  (export xcons cons* list-tabulate circular-list iota proper-list? circular-list? dotted-list?
          not-pair? null-list? list= first second third fourth fifth sixth seventh eighth ninth
          tenth car+cdr take drop take-right drop-right take! drop-right! split-at split-at! last
          last-pair length+ concatenate append! concatenate! reverse! append-reverse append-reverse!
          zip unzip1 unzip2 unzip3 unzip4 unzip5 count fold unfold pair-fold reduce fold-right
          unfold-right pair-fold-right reduce-right append-map append-map! map! pair-for-each
          filter-map map-in-order filter partition remove filter! partition! remove! find find-tail
          any every list-index take-while drop-while take-while! span break span! break! delete
          delete-duplicates delete! delete-duplicates! alist-cons alist-copy alist-delete
          alist-delete! lset<= lset= lset-adjoin lset-union lset-union! lset-intersection
          lset-intersection! lset-difference lset-difference! lset-xor lset-xor!
          lset-diff+intersection lset-diff+intersection!)
  ;; SRFI 2, 8 and 26
  (export and-let* receive cut cute)
  ;; SRFI 13
  (export string-null? string-every string-any string-tabulate reverse-list->string string-join
          substring/shared string-take string-take-right string-drop string-drop-right string-pad
          string-pad-right string-trim string-trim-right string-trim-both string-compare
          string-compare-ci string<> string= string< string> string<= string>= string-ci<>
          string-ci= string-ci< string-ci> string-ci<= string-ci>= string-hash string-hash-ci
          string-prefix-length string-suffix-length string-prefix-length-ci string-suffix-length-ci
          string-prefix? string-suffix? string-prefix-ci? string-suffix-ci? string-index
          string-index-right string-skip string-skip-right string-count string-contains
          string-contains-ci string-titlecase string-titlecase! string-upcase! string-downcase!
          string-reverse string-reverse! string-concatenate string-concatenate/shared
          string-append/shared string-concatenate-reverse string-concatenate-reverse/shared
          string-map! string-fold string-fold-right string-unfold string-unfold-right
          string-for-each-index xsubstring string-xcopy! string-replace string-tokenize
          string-filter string-delete string-parse-start+end string-parse-final-start+end
          let-string-start+end check-substring-spec substring-spec-ok? make-kmp-restart-vector
          kmp-step string-kmp-partial-search)
  ;; SRFI 14
  (export char-set? char-set= char-set<= char-set-hash char-set-cursor char-set-ref
          char-set-cursor-next end-of-char-set? char-set-fold char-set-unfold char-set-unfold!
          char-set-for-each char-set-map char-set-copy char-set list->char-set list->char-set!
          string->char-set string->char-set! char-set-filter char-set-filter! ucs-range->char-set
          ucs-range->char-set! ->char-set char-set->list char-set->string char-set-size
          char-set-count char-set-contains? char-set-every char-set-any char-set-adjoin
          char-set-adjoin! char-set-delete char-set-delete! char-set-complement char-set-complement!
          char-set-union char-set-union! char-set-intersection char-set-intersection!
          char-set-difference char-set-difference! char-set-xor char-set-xor!
          char-set-diff+intersection char-set-diff+intersection! char-set:lower-case
          char-set:upper-case char-set:title-case char-set:letter char-set:digit
          char-set:letter+digit char-set:graphic char-set:printing char-set:whitespace
          char-set:iso-control char-set:punctuation char-set:symbol char-set:hex-digit
          char-set:blank char-set:ascii char-set:empty char-set:full)
  ;; SRFI 69
  (export make-hash-table hash-table? alist->hash-table hash-table-equivalence-function
          hash-table-hash-function hash-table-ref hash-table-ref/default hash-table-set!
          hash-table-delete! hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
          hash-table->alist hash-table-copy hash-table-merge! hash string-ci-hash hash-by-identity)
  ;; SRFI 151
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-eqv bitwise-nand bitwise-nor
          bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2 arithmetic-shift bit-count
          integer-length bitwise-if bit-set? copy-bit bit-swap any-bit-set? every-bit-set?
          first-set-bit bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set
          bit-field-replace bit-field-replace-same bit-field-rotate bit-field-reverse bits->list
          list->bits bits->vector vector->bits bits bitwise-fold bitwise-for-each bitwise-unfold
          make-bitwise-generator)
  ;; (junco match)
  (export match match-lambda match-lambda* match-let match-let*)
  ;; (junco syntax)
  (export syntax-case syntax quasisyntax unsyntax unsyntax-splicing with-syntax
          make-variable-transformer identifier? bound-identifier=? free-identifier=? syntax->datum
          datum->syntax generate-temporaries syntax-violation
          identifier-syntax er-macro-transformer define-macro gensym make-compile-time-value)
  ;; R6RS
  (export &assertion &condition &error &i/o &i/o-decoding &i/o-encoding &i/o-file-already-exists
          &i/o-file-does-not-exist &i/o-file-is-read-only &i/o-file-protection &i/o-filename
          &i/o-invalid-position &i/o-port &i/o-read &i/o-write &implementation-restriction
          &irritants &lexical &message &no-infinities &no-nans &non-continuable &serious &syntax
          &undefined &violation &warning &who assertion-violation assertion-violation? assp
          bitwise-arithmetic-shift bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right
          bitwise-bit-count bitwise-bit-field bitwise-bit-set? bitwise-copy-bit
          bitwise-copy-bit-field bitwise-first-bit-set bitwise-length bitwise-reverse-bit-field
          bitwise-rotate-bit-field buffer-mode buffer-mode? bytevector->sint-list bytevector->string
          bytevector->u8-list bytevector->uint-list bytevector-fill!
          bytevector-ieee-double-native-ref bytevector-ieee-double-native-set!
          bytevector-ieee-double-ref bytevector-ieee-double-set! bytevector-ieee-single-native-ref
          bytevector-ieee-single-native-set! bytevector-ieee-single-ref bytevector-ieee-single-set!
          bytevector-s16-native-ref bytevector-s16-native-set! bytevector-s16-ref
          bytevector-s16-set! bytevector-s32-native-ref bytevector-s32-native-set!
          bytevector-s32-ref bytevector-s32-set! bytevector-s64-native-ref
          bytevector-s64-native-set! bytevector-s64-ref bytevector-s64-set! bytevector-s8-ref
          bytevector-s8-set! bytevector-sint-ref bytevector-sint-set! bytevector-u16-native-ref
          bytevector-u16-native-set! bytevector-u16-ref bytevector-u16-set!
          bytevector-u32-native-ref bytevector-u32-native-set! bytevector-u32-ref
          bytevector-u32-set! bytevector-u64-native-ref bytevector-u64-native-set!
          bytevector-u64-ref bytevector-u64-set! bytevector-uint-ref bytevector-uint-set!
          bytevector=? call-with-bytevector-output-port call-with-string-output-port
          char-general-category char-title-case? char-titlecase condition condition-accessor
          condition-irritants condition-message condition-predicate condition-who condition?
          define-condition-type define-enumeration div div-and-mod div0 div0-and-mod0 endianness
          enum-set->list enum-set-complement enum-set-constructor enum-set-difference
          enum-set-indexer enum-set-intersection enum-set-member? enum-set-projection
          enum-set-subset? enum-set-union enum-set-universe enum-set=? eol-style equal-hash
          error-handling-mode error? exists fields file-options fixnum->flonum fixnum-width fixnum?
          fl* fl+ fl- fl/ fl<=? fl<? fl=? fl>=? fl>? flabs flacos flasin flatan flceiling flcos
          fldenominator fldiv fldiv-and-mod fldiv0 fldiv0-and-mod0 fleven? flexp flexpt flfinite?
          flfloor flinfinite? flinteger? fllog flmax flmin flmod flmod0 flnan? flnegative?
          flnumerator flodd? flonum? flpositive? flround flsin flsqrt fltan fltruncate flzero?
          fold-left for-all fx* fx*/carry fx+ fx+/carry fx- fx-/carry fx<=? fx<? fx=? fx>=? fx>?
          fxand fxarithmetic-shift fxarithmetic-shift-left fxarithmetic-shift-right fxbit-count
          fxbit-field fxbit-set? fxcopy-bit fxcopy-bit-field fxdiv fxdiv-and-mod fxdiv0
          fxdiv0-and-mod0 fxeven? fxfirst-bit-set fxif fxior fxlength fxmax fxmin fxmod fxmod0
          fxnegative? fxnot fxodd? fxpositive? fxreverse-bit-field fxrotate-bit-field fxxor fxzero?
          get-bytevector-all get-bytevector-n get-bytevector-n! get-bytevector-some get-char
          get-datum get-line get-string-all get-string-n get-string-n! get-u8 greatest-fixnum
          hashtable-clear! hashtable-contains? hashtable-copy hashtable-delete! hashtable-entries
          hashtable-equivalence-function hashtable-hash-function hashtable-keys hashtable-mutable?
          hashtable-ref hashtable-set! hashtable-size hashtable-update! hashtable?
          i/o-decoding-error? i/o-encoding-error-char i/o-encoding-error? i/o-error-filename
          i/o-error-port i/o-error-position i/o-error? i/o-file-already-exists-error?
          i/o-file-does-not-exist-error? i/o-file-is-read-only-error? i/o-file-protection-error?
          i/o-filename-error? i/o-invalid-position-error? i/o-port-error? i/o-read-error?
          i/o-write-error? immutable implementation-restriction-violation? integer-valued?
          irritants-condition? latin-1-codec least-fixnum lexical-violation? lookahead-char
          lookahead-u8 make-assertion-violation make-custom-binary-input-port
          make-custom-binary-input/output-port make-custom-binary-output-port
          make-custom-textual-input-port make-custom-textual-input/output-port
          make-custom-textual-output-port make-enumeration make-eq-hashtable make-eqv-hashtable
          make-error make-hashtable make-i/o-decoding-error make-i/o-encoding-error make-i/o-error
          make-i/o-file-already-exists-error make-i/o-file-does-not-exist-error
          make-i/o-file-is-read-only-error make-i/o-file-protection-error make-i/o-filename-error
          make-i/o-invalid-position-error make-i/o-port-error make-i/o-read-error
          make-i/o-write-error make-implementation-restriction-violation make-irritants-condition
          make-lexical-violation make-message-condition make-no-infinities-violation
          make-no-nans-violation make-non-continuable-violation make-record-constructor-descriptor
          make-record-type-descriptor make-serious-condition make-syntax-violation make-transcoder
          make-undefined-violation make-violation make-warning make-who-condition memp
          message-condition? mod mod0 mutable native-endianness native-eol-style native-transcoder
          no-infinities-violation? no-nans-violation? non-continuable-violation? nongenerative
          opaque open-bytevector-input-port open-bytevector-output-port open-file-input-port
          open-file-input/output-port open-file-output-port open-string-input-port
          open-string-output-port output-port-buffer-mode parent parent-rtd port-eof?
          port-has-port-position? port-has-set-port-position!? port-position port-transcoder
          protocol put-bytevector put-char put-datum put-string put-u8 rational-valued? real->flonum
          real-valued? record-accessor record-constructor record-constructor-descriptor
          record-field-mutable? record-mutator record-predicate record-rtd record-type-descriptor
          record-type-descriptor? record-type-field-names record-type-generative? record-type-name
          record-type-opaque? record-type-parent record-type-sealed? record-type-uid record? remp
          remq remv sealed serious-condition? set-port-position! simple-conditions
          sint-list->bytevector standard-error-port standard-input-port standard-output-port
          string->bytevector string->utf16 string->utf32 string-normalize-nfc string-normalize-nfd
          string-normalize-nfkc string-normalize-nfkd symbol-hash syntax-violation-form
          syntax-violation-subform syntax-violation? transcoded-port transcoder-codec
          transcoder-eol-style transcoder-error-handling-mode u8-list->bytevector
          uint-list->bytevector undefined-violation? utf-16-codec utf-8-codec utf16->string
          utf32->string vector-sort vector-sort! violation? warning? who-condition?)
  ;; For textbooks
  (export true false nil runtime random 1+ -1+ add1 sub1 inc dec atom? cons-stream stream-car
          stream-cdr stream-null? stream-pair? the-empty-stream)
  ;; For scripts
  (export sort sort! list-sort format printf pretty-print string-split with-output-to-string
          call-with-output-string fluid-let let/cc load-relative)
  ;; What several Schemes share
  (export 1- print fprintf errorf identity compose symbol-append call-with-input-string
          with-input-from-string command-line-arguments real-time define-syntax-rule with-implicit
          (rename take list-head) (rename cons* list*) (rename every andmap) (rename any ormap)
          (rename bitwise-and logand) (rename bitwise-ior logior) (rename bitwise-xor logxor)
          (rename bitwise-not lognot) (rename arithmetic-shift ash)
          (rename fx=? fx=) (rename fx<? fx<) (rename fx>? fx>) (rename fx<=? fx<=)
          (rename fx>=? fx>=) (rename fl=? fl=) (rename fl<? fl<) (rename fl>? fl>)
          (rename fl<=? fl<=) (rename fl>=? fl>=) (rename call/cc call/ec) (rename pretty-print pp)
          (rename flush-output-port flush-output) (rename flush-output-port force-output)
          (rename get-environment-variable getenv)))
