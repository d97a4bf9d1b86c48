;; What a program without `import` sees, beside R7RS and junco's other libraries.
(define-library (junco prelude)
  (import (except (srfi 1) remove) (srfi 2) (srfi 8)
          (except (srfi 13) string-map string-for-each string-upcase string-downcase) (srfi 14)
          (srfi 26) (srfi 48) (except (srfi 69) string-hash) (srfi 151) (junco match) (junco syntax)
          (junco internal everyday) (only (junco internal eval) load-relative))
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
  ;; For textbooks
  (export true false nil runtime random 1+ -1+ add1 sub1 inc dec atom? cons-stream stream-car
          stream-cdr stream-null? stream-pair? the-empty-stream)
  ;; For scripts
  (export sort sort! list-sort format printf pretty-print string-split with-output-to-string
          call-with-output-string fluid-let let/cc load-relative))
