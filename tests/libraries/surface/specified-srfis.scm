;; The exports that the SRFIs for programs and scripts list.

(library (srfi 0) cond-expand)

(library (srfi 6) get-output-string open-input-string open-output-string)

(library (srfi 13) check-substring-spec kmp-step let-string-start+end list->string
  make-kmp-restart-vector make-string reverse-list->string string string->list string-any
  string-append string-append/shared string-ci< string-ci<= string-ci<> string-ci= string-ci>
  string-ci>= string-compare string-compare-ci string-concatenate string-concatenate-reverse
  string-concatenate-reverse/shared string-concatenate/shared string-contains string-contains-ci
  string-copy string-copy! string-count string-delete string-downcase string-downcase! string-drop
  string-drop-right string-every string-fill! string-filter string-fold string-fold-right
  string-for-each string-for-each-index string-hash string-hash-ci string-index string-index-right
  string-join string-kmp-partial-search string-length string-map string-map! string-null? string-pad
  string-pad-right string-parse-final-start+end string-parse-start+end string-prefix-ci?
  string-prefix-length string-prefix-length-ci string-prefix? string-ref string-replace
  string-reverse string-reverse! string-set! string-skip string-skip-right string-suffix-ci?
  string-suffix-length string-suffix-length-ci string-suffix? string-tabulate string-take
  string-take-right string-titlecase string-titlecase! string-tokenize string-trim string-trim-both
  string-trim-right string-unfold string-unfold-right string-upcase string-upcase! string-xcopy!
  string< string<= string<> string= string> string>= string? substring-spec-ok? substring/shared
  xsubstring)

(library (srfi 14) ->char-set char-set char-set->list char-set->string char-set-adjoin
  char-set-adjoin! char-set-any char-set-complement char-set-complement! char-set-contains?
  char-set-copy char-set-count char-set-cursor char-set-cursor-next char-set-delete char-set-delete!
  char-set-diff+intersection char-set-diff+intersection! char-set-difference char-set-difference!
  char-set-every char-set-filter char-set-filter! char-set-fold char-set-for-each char-set-hash
  char-set-intersection char-set-intersection! char-set-map char-set-ref char-set-size
  char-set-unfold char-set-unfold! char-set-union char-set-union! char-set-xor char-set-xor!
  char-set:ascii char-set:blank char-set:digit char-set:empty char-set:full char-set:graphic
  char-set:hex-digit char-set:iso-control char-set:letter char-set:letter+digit char-set:lower-case
  char-set:printing char-set:punctuation char-set:symbol char-set:title-case char-set:upper-case
  char-set:whitespace char-set<= char-set= char-set? end-of-char-set? list->char-set list->char-set!
  string->char-set string->char-set! ucs-range->char-set ucs-range->char-set!)

(library (srfi 16) case-lambda)

(library (srfi 19) add-duration add-duration! copy-time current-date current-julian-day
  current-modified-julian-day current-time date->julian-day date->modified-julian-day date->string
  date->time-monotonic date->time-tai date->time-utc date-day date-hour date-minute date-month
  date-nanosecond date-second date-week-day date-week-number date-year date-year-day
  date-zone-offset date? julian-day->date julian-day->time-monotonic julian-day->time-tai
  julian-day->time-utc make-date make-time modified-julian-day->date
  modified-julian-day->time-monotonic modified-julian-day->time-tai modified-julian-day->time-utc
  set-time-nanosecond! set-time-second! set-time-type! string->date subtract-duration
  subtract-duration! time-difference time-difference! time-duration time-monotonic
  time-monotonic->date time-monotonic->julian-day time-monotonic->modified-julian-day
  time-monotonic->time-tai time-monotonic->time-tai! time-monotonic->time-utc
  time-monotonic->time-utc! time-nanosecond time-process time-resolution time-second time-tai
  time-tai->date time-tai->julian-day time-tai->modified-julian-day time-tai->time-monotonic
  time-tai->time-monotonic! time-tai->time-utc time-tai->time-utc! time-thread time-type time-utc
  time-utc->date time-utc->julian-day time-utc->modified-julian-day time-utc->time-monotonic
  time-utc->time-monotonic! time-utc->time-tai time-utc->time-tai! time<=? time<? time=? time>=?
  time>? time?)

(library (srfi 23) error)

(library (srfi 30))

(library (srfi 34) guard raise with-exception-handler)

(library (srfi 41) define-stream list->stream port->stream stream stream->list stream-append
  stream-car stream-cdr stream-concat stream-cons stream-constant stream-drop stream-drop-while
  stream-filter stream-fold stream-for-each stream-from stream-iterate stream-lambda stream-length
  stream-let stream-map stream-match stream-null stream-null? stream-of stream-pair? stream-range
  stream-ref stream-reverse stream-scan stream-take stream-take-while stream-unfold stream-unfolds
  stream-zip stream?)

(library (srfi 41 primitive) stream-car stream-cdr stream-cons stream-lambda stream-null
  stream-null? stream-pair? stream?)

(library (srfi 41 derived) define-stream list->stream port->stream stream stream->list stream-append
  stream-concat stream-constant stream-drop stream-drop-while stream-filter stream-fold
  stream-for-each stream-from stream-iterate stream-length stream-let stream-map stream-match
  stream-of stream-range stream-ref stream-reverse stream-scan stream-take stream-take-while
  stream-unfold stream-unfolds stream-zip)

(library (srfi 42) : :-dispatch-ref :-dispatch-set! :char-range :dispatched :do :generator-proc
  :integers :let :list :parallel :port :range :real-range :string :until :vector :while any?-ec
  append-ec dispatch-union do-ec every?-ec first-ec fold-ec fold3-ec last-ec list-ec
  make-initial-:-dispatch max-ec min-ec product-ec string-append-ec string-ec sum-ec vector-ec
  vector-of-length-ec)

(library (srfi 46) syntax-rules)

(library (srfi 48) format)

(library (srfi 62))

(library (srfi 87) => case else)

(library (srfi 98) get-environment-variable get-environment-variables)

(library (srfi 106) *af-inet* *af-inet6* *af-unspec* *ai-addrconfig* *ai-all* *ai-canonname*
  *ai-numerichost* *ai-v4mapped* *ipproto-ip* *ipproto-tcp* *ipproto-udp* *msg-oob* *msg-peek*
  *msg-waitall* *shut-rd* *shut-rdwr* *shut-wr* *sock-dgram* *sock-stream* address-family
  address-info call-with-socket ip-protocol make-client-socket make-server-socket message-type
  shutdown-method socket-accept socket-close socket-domain socket-input-port socket-merge-flags
  socket-output-port socket-purge-flags socket-recv socket-send socket-shutdown socket?)

(library (srfi 113) alist->bag bag bag->alist bag->list bag->set bag-adjoin bag-adjoin! bag-any?
  bag-comparator bag-contains? bag-copy bag-count bag-decrement! bag-delete bag-delete!
  bag-delete-all bag-delete-all! bag-difference bag-difference! bag-disjoint? bag-element-comparator
  bag-element-count bag-empty? bag-every? bag-filter bag-filter! bag-find bag-fold bag-fold-unique
  bag-for-each bag-for-each-unique bag-increment! bag-intersection bag-intersection! bag-map
  bag-member bag-partition bag-partition! bag-product bag-product! bag-remove bag-remove!
  bag-replace bag-replace! bag-search! bag-size bag-sum bag-sum! bag-unfold bag-union bag-union!
  bag-unique-size bag-xor bag-xor! bag<=? bag<? bag=? bag>=? bag>? bag? list->bag list->bag!
  list->set list->set! set set->bag set->bag! set->list set-adjoin set-adjoin! set-any?
  set-comparator set-contains? set-copy set-count set-delete set-delete! set-delete-all
  set-delete-all! set-difference set-difference! set-disjoint? set-element-comparator set-empty?
  set-every? set-filter set-filter! set-find set-fold set-for-each set-intersection
  set-intersection! set-map set-member set-partition set-partition! set-remove set-remove!
  set-replace set-replace! set-search! set-size set-unfold set-union set-union! set-xor set-xor!
  set<=? set<? set=? set>=? set>? set?)

(library (srfi 115) char-set->sre regexp regexp->sre regexp-extract regexp-fold regexp-match->list
  regexp-match-count regexp-match-submatch regexp-match-submatch-end regexp-match-submatch-start
  regexp-match? regexp-matches regexp-matches? regexp-partition regexp-replace regexp-replace-all
  regexp-search regexp-split regexp? rx valid-sre?)

(library (srfi 117) list-queue list-queue-add-back! list-queue-add-front! list-queue-append
  list-queue-append! list-queue-back list-queue-concatenate list-queue-copy list-queue-empty?
  list-queue-first-last list-queue-for-each list-queue-front list-queue-list list-queue-map
  list-queue-map! list-queue-remove-all! list-queue-remove-back! list-queue-remove-front!
  list-queue-set-list! list-queue-unfold list-queue-unfold-right list-queue? make-list-queue)

(library (srfi 124) ephemeron-broken? ephemeron-datum ephemeron-key ephemeron? make-ephemeron
  reference-barrier)

(library (srfi 125) alist->hash-table hash hash-by-identity hash-table hash-table->alist
  hash-table-clear! hash-table-contains? hash-table-copy hash-table-count hash-table-delete!
  hash-table-difference! hash-table-empty-copy hash-table-empty? hash-table-entries
  hash-table-equivalence-function hash-table-exists? hash-table-find hash-table-fold
  hash-table-for-each hash-table-hash-function hash-table-intern! hash-table-intersection!
  hash-table-keys hash-table-map hash-table-map! hash-table-map->list hash-table-merge!
  hash-table-mutable? hash-table-pop! hash-table-prune! hash-table-ref hash-table-ref/default
  hash-table-set! hash-table-size hash-table-unfold hash-table-union! hash-table-update!
  hash-table-update!/default hash-table-values hash-table-walk hash-table-xor! hash-table=?
  hash-table? make-hash-table string-ci-hash string-hash)

(library (srfi 128) <=? <? =? >=? >? boolean-hash char-ci-hash char-hash comparator-check-type
  comparator-equality-predicate comparator-hash comparator-hash-function comparator-hashable?
  comparator-if<=> comparator-ordered? comparator-ordering-predicate comparator-register-default!
  comparator-test-type comparator-type-test-predicate comparator? default-hash hash-bound hash-salt
  make-comparator make-default-comparator make-eq-comparator make-equal-comparator
  make-eqv-comparator make-list-comparator make-pair-comparator make-vector-comparator number-hash
  string-ci-hash string-hash symbol-hash)

(library (srfi 130) reverse-list->string string->list/cursors string->vector/cursors string-any
  string-concatenate string-concatenate-reverse string-contains string-contains-right
  string-copy/cursors string-count string-cursor->index string-cursor-back string-cursor-diff
  string-cursor-end string-cursor-forward string-cursor-next string-cursor-prev string-cursor-start
  string-cursor<=? string-cursor<? string-cursor=? string-cursor>=? string-cursor>? string-cursor?
  string-drop string-drop-right string-every string-filter string-fold string-fold-right
  string-for-each-cursor string-index string-index->cursor string-index-right string-join
  string-null? string-pad string-pad-right string-prefix-length string-prefix? string-ref/cursor
  string-remove string-replace string-replicate string-reverse string-skip string-skip-right
  string-split string-suffix-length string-suffix? string-tabulate string-take string-take-right
  string-trim string-trim-both string-trim-right string-unfold string-unfold-right
  substring/cursors)

(library (srfi 141) balanced-quotient balanced-remainder balanced/ ceiling-quotient
  ceiling-remainder ceiling/ euclidean-quotient euclidean-remainder euclidean/ floor-quotient
  floor-remainder floor/ round-quotient round-remainder round/ truncate-quotient truncate-remainder
  truncate/)

(library (srfi 146) alist->mapping alist->mapping! alist->mapping/ordered alist->mapping/ordered!
  comparator? make-mapping-comparator mapping mapping->alist mapping-adjoin mapping-adjoin!
  mapping-any? mapping-catenate mapping-catenate! mapping-comparator mapping-contains? mapping-copy
  mapping-count mapping-delete mapping-delete! mapping-delete-all mapping-delete-all!
  mapping-difference mapping-difference! mapping-disjoint? mapping-empty? mapping-entries
  mapping-every? mapping-filter mapping-filter! mapping-find mapping-fold mapping-fold/reverse
  mapping-for-each mapping-intern mapping-intern! mapping-intersection mapping-intersection!
  mapping-key-comparator mapping-key-predecessor mapping-key-successor mapping-keys mapping-map
  mapping-map->list mapping-map/monotone mapping-map/monotone! mapping-max-entry mapping-max-key
  mapping-max-value mapping-min-entry mapping-min-key mapping-min-value mapping-partition
  mapping-partition! mapping-pop mapping-pop! mapping-range< mapping-range<! mapping-range<=
  mapping-range<=! mapping-range= mapping-range=! mapping-range> mapping-range>! mapping-range>=
  mapping-range>=! mapping-ref mapping-ref/default mapping-remove mapping-remove! mapping-replace
  mapping-replace! mapping-search mapping-search! mapping-set mapping-set! mapping-size
  mapping-split mapping-split! mapping-unfold mapping-unfold/ordered mapping-union mapping-union!
  mapping-update mapping-update! mapping-update!/default mapping-update/default mapping-values
  mapping-xor mapping-xor! mapping/ordered mapping<=? mapping<? mapping=? mapping>=? mapping>?
  mapping?)

(library (srfi 146 hash) alist->hashmap alist->hashmap! comparator? hashmap hashmap->alist
  hashmap-adjoin hashmap-adjoin! hashmap-any? hashmap-comparator hashmap-contains? hashmap-copy
  hashmap-count hashmap-delete hashmap-delete! hashmap-delete-all hashmap-delete-all!
  hashmap-difference hashmap-difference! hashmap-disjoint? hashmap-empty? hashmap-entries
  hashmap-every? hashmap-filter hashmap-filter! hashmap-find hashmap-fold hashmap-for-each
  hashmap-intern hashmap-intern! hashmap-intersection hashmap-intersection! hashmap-key-comparator
  hashmap-keys hashmap-map hashmap-map->list hashmap-partition hashmap-partition! hashmap-pop
  hashmap-pop! hashmap-ref hashmap-ref/default hashmap-remove hashmap-remove! hashmap-replace
  hashmap-replace! hashmap-search hashmap-search! hashmap-set hashmap-set! hashmap-size
  hashmap-unfold hashmap-union hashmap-union! hashmap-update hashmap-update! hashmap-update!/default
  hashmap-update/default hashmap-values hashmap-xor hashmap-xor! hashmap<=? hashmap<? hashmap=?
  hashmap>=? hashmap>? hashmap? make-hashmap-comparator)

(library (srfi 158) bytevector->generator bytevector-accumulator bytevector-accumulator!
  circular-generator count-accumulator gappend gcombine gcons* gdelete gdelete-neighbor-dups gdrop
  gdrop-while generator generator->list generator->reverse-list generator->string generator->vector
  generator->vector! generator-any generator-count generator-every generator-find generator-fold
  generator-for-each generator-map->list generator-unfold gfilter gflatten ggroup gindex gmap gmerge
  gremove gselect gstate-filter gtake gtake-while list->generator list-accumulator make-accumulator
  make-coroutine-generator make-for-each-generator make-iota-generator make-range-generator
  make-unfold-generator product-accumulator reverse-list-accumulator reverse-vector->generator
  reverse-vector-accumulator string->generator string-accumulator sum-accumulator vector->generator
  vector-accumulator vector-accumulator!)

(library (srfi 170) binary-input binary-input/output binary-output buffer-block buffer-line
  buffer-none call-with-temporary-filename close-directory create-directory create-fifo
  create-hard-link create-symlink create-temp-file current-directory delete-directory
  delete-environment-variable! directory-files fd->port file-info file-info-device?
  file-info-directory? file-info-fifo? file-info-regular? file-info-socket? file-info-symlink?
  file-info:atime file-info:blksize file-info:blocks file-info:ctime file-info:device file-info:gid
  file-info:inode file-info:mode file-info:mtime file-info:nlinks file-info:rdev file-info:size
  file-info:uid file-info? file-space group-info group-info:gid group-info:name group-info?
  group/unchanged make-directory-files-generator monotonic-time nice open-directory open-file
  open/append open/create open/exclusive open/nofollow open/truncate owner/unchanged pid
  posix-error-message posix-error-name posix-error? posix-time read-directory read-symlink real-path
  rename-file set-current-directory! set-environment-variable! set-file-mode set-file-owner
  set-file-times set-umask! temp-file-prefix terminal? textual-input textual-output time/now
  time/unchanged truncate-file umask user-effective-gid user-effective-uid user-gid user-info
  user-info:full-name user-info:gid user-info:home-dir user-info:name user-info:parsed-full-name
  user-info:shell user-info:uid user-info? user-supplementary-gids user-uid)

(library (srfi 180) json-accumulator json-error-reason json-error? json-fold json-generator
  json-lines-read json-nesting-depth-limit json-null? json-number-of-character-limit json-read
  json-sequence-read json-write)

(library (srfi 227) let-optionals let-optionals* opt*-lambda opt-lambda)

(library (srfi 227 definition) define-optionals define-optionals*)

(library (srfi 227 definitions) define-optionals define-optionals*)

(library (srfi 31) rec)

(library (srfi 38) read-with-shared-structure read/ss write-with-shared-structure write/ss)

(library (srfi 60) any-bits-set? arithmetic-shift ash bit-count bit-field bit-set? bitwise-and
  bitwise-if bitwise-ior bitwise-merge bitwise-not bitwise-xor booleans->integer copy-bit
  copy-bit-field first-set-bit integer->list integer-length list->integer log2-binary-factors logand
  logbit? logcount logior lognot logtest logxor reverse-bit-field rotate-bit-field)

(library (srfi 78) check check-ec check-passed? check-report check-reset! check-set-mode!)

(library (srfi 95) merge merge! sort sort! sorted?)

(library (srfi 145) assume)
