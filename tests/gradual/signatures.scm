;; Calls a built-in with random arguments of the types in its signature, and prints whatever it
;; returns, or passes to a procedure, that does not have the type promised.
;; Where libraries share a name, the last of them has the signature of that name.
(import (srfi 41) (srfi 125) (srfi 130) (junco prelude) (srfi 19) (srfi 113) (srfi 115) (srfi 117)
        (srfi 128) (srfi 141) (srfi 146) (srfi 146 hash) (srfi 158) (srfi 170) (srfi 180)
        (srfi 60) (srfi 78) (only (srfi 95) sorted?) (junco syntax) (srfi 124) (junco gc)
        (junco foreign) (scheme eval)
        (scheme base) (scheme char) (scheme complex) (scheme cxr) (scheme file) (scheme inexact)
        (scheme lazy) (scheme process-context) (scheme read) (scheme time) (scheme write)
        (junco base) (junco contract) (srfi 1) (srfi 4) (srfi 27) (srfi 28) (srfi 69) (srfi 132)
        (srfi 133) (srfi 143) (srfi 144) (srfi 151) (prefix (rnrs) r6rs:)
        (only (rnrs) char-general-category char-titlecase string-titlecase string-normalize-nfc
              string-normalize-nfd string-normalize-nfkc string-normalize-nfkd))

;; These touch files, evaluate, end the run, or are reached only through macros or other languages.
(define (is-skipped? name)
  (or (memq name '(exit emergency-exit delete-file open-input-file open-binary-input-file
                   open-output-file open-binary-output-file call-with-input-file
                   call-with-output-file with-input-from-file with-output-to-file
                   eval load environment interaction-environment null-environment
                   scheme-report-environment
                   %splice %make-record-type call-with-guard call-with-swaps call-timed
                   %derive-record-type make-swap new-promise))
      (memq name '(range-bound next-code count-pairs stream-of-pair lazy-stream lazy-element
                   flag-named load-relative dispatch-union comparator-register-default!))
      ;; No type says which of their arguments is the procedure.
      (memq name '(set-unfold bag-unfold gcons* srfi-125:hash-table-fold))
      (memq name reaching-the-system)
      (and (string-index (symbol->string name) #\:) (not (qualified name)))))

;; tests/libraries has these.
(define reaching-the-system
  '(run-process open-process process-wait make-client-socket make-server-socket socket-accept
    socket-send socket-recv socket-shutdown socket-close socket-input-port socket-output-port
    call-with-socket socket-merge-flags socket-purge-flags posix-error-name posix-error-message
    json-error-reason open-file fd->port create-directory create-fifo create-hard-link
    create-symlink rename-file read-symlink real-path delete-directory set-file-owner
    set-file-times set-file-mode
    truncate-file file-space file-info directory-files make-directory-files-generator open-directory
    create-temp-file call-with-temporary-filename set-umask! set-current-directory! nice
    set-environment-variable! delete-environment-variable!))

;; The procedure behind a name such as `srfi-13:string-map`, or #f.
(define (qualified name)
  (match (string-split (symbol->string name) #\:)
    (("prelude" own) (eval (string->symbol own) (environment '(junco prelude))))
    (((? (cut string-prefix? "srfi-" <>) srfi) own)
     (eval (string->symbol own) (environment `(srfi ,(string->number (string-drop srfi 5))))))
    (_ #f)))

(define seed 1)
(define (below n)
  (set! seed (modulo (+ (* seed 48271) 11) 2147483647))
  (modulo (quotient seed 16) n))
(define (pick . choices) (list-ref choices (below (length choices))))

(define out (current-output-port))
(define current #f)
(define faults '())
(define (complain . parts)
  (unless (memq current faults)
    (set! faults (cons current faults))
    (write (cons current parts) out)
    (newline out)))

;; The values of a type variable.
(define-record-type opaque (make-opaque variable) opaque? (variable opaque-variable))

;; Large integers go only to arithmetic, where they are not sizes.
(define extremes? #f)

(define numeric-vectors
  `((S8Vector ,s8vector ,s8vector?)
    (U8Vector ,u8vector ,u8vector?)
    (S16Vector ,s16vector ,s16vector?)
    (U16Vector ,u16vector ,u16vector?)
    (S32Vector ,s32vector ,s32vector?)
    (U32Vector ,u32vector ,u32vector?)
    (S64Vector ,s64vector ,s64vector?)
    (U64Vector ,u64vector ,u64vector?)
    (F32Vector ,f32vector ,f32vector?)))

(define by-default (make-equal-comparator))
(define (few) (list-tabulate (* 2 (below 2)) (lambda (i) (below 4))))
;; `#f` is a likely sample of `Dyn`, so a look-up sometimes succeeds.
(define (few-entries) (if (zero? (below 2)) (few) (list #f 1)))

;; Each of the SRFIs' types, with its test and a way to make one.
(define library-types
  `((Char-Set ,char-set? ,(lambda () (string->char-set (sample 'String) (char-set #\x1))))
    (Comparator ,comparator? ,(lambda () by-default))
    (Set ,set? ,(lambda () (list->set by-default (few))))
    (Bag ,bag? ,(lambda () (list->bag by-default (few))))
    (Mapping ,mapping? ,(lambda () (apply mapping by-default (few-entries))))
    (Hashmap ,hashmap? ,(lambda () (apply hashmap by-default (few-entries))))
    (List-Queue ,list-queue? ,(lambda () (make-list-queue (few))))
    (Stream ,stream? ,(lambda () (list->stream (few))))
    (Regexp ,regexp? #f)
    (Regexp-Match ,regexp-match? ,(lambda () (regexp-search '(or ($ "x") (-> a "a")) "a")))
    (Time ,time? ,(lambda () (make-time (pick time-utc time-tai time-monotonic time-duration) 1 2)))
    (Date ,date? ,current-date)
    (File-Info ,file-info? ,(lambda () (file-info "." #t)))
    (User-Info ,user-info? #f)
    (Group-Info ,group-info? #f)
    (Directory #f ,(lambda () (open-directory ".")))))

(define (sample type)
  (define (some) (list-tabulate (below 4) (lambda (i) (sample (cadr type)))))
  (case (if (pair? type) (car type) type)
    ((Fixnum) (if extremes? (pick 0 0 1 -1 2 -7 fx-greatest fx-least) (pick 0 0 1 1 2 3 10 -1)))
    ((Integer) (if extremes? (pick (sample 'Fixnum) (sample 'Fixnum) (expt 3 50)
                                   (- fx-least)) (sample 'Fixnum)))
    ((Natural) (abs (sample 'Integer)))
    ((Positive) (+ (sample 'Natural) 1))
    ((Index) (max 0 (sample 'Fixnum)))
    ((Exact-Rational) (pick (sample 'Integer) 1/2 -7/3))
    ((Float) (pick 0.0 -0.0 1.0 -2.0 0.5 -2.5 1e300 +inf.0 +nan.0))
    ((Whole) (sample (pick 'Integer 'Float)))
    ((Real) (sample (pick 'Exact-Rational 'Float)))
    ((Number) (pick (sample 'Real) (sample 'Real) 1+2i -0.5+0.0i))
    ((Boolean) (pick #t #f))
    ((True) #t)
    ((False) #f)
    ((Eof) (eof-object))
    ((quote) (cadr type))
    ((Values) (apply values (map sample (cdr type))))
    ((Null) '())
    ((Char) (pick #\a #\7 #\λ))
    ((String) (string-copy (pick "" "abc" "12" "text\nmore")))
    ((Symbol) (case current
                ((make-time current-time time-resolution set-time-type!) 'time-utc)
                ((check-set-mode!) 'report)
                (else (pick 'a 'big))))
    ((Any Dyn) (case current
                 ((bound-identifier=? free-identifier=? datum->syntax)
                  (car (generate-temporaries '(a))))
                 ((ephemeron-broken? ephemeron-key ephemeron-datum) (make-ephemeron 'key 1))
                 (else (sample (pick 'Real 'String 'Symbol 'False 'False '(Listof Symbol))))))
    ((Bytevector) (pick (bytevector 97 98 99) (make-bytevector 8 200)))
    ((F64Vector) (f64vector 1.0 2.0))
    ((Input-Port)
     (pick (open-input-string (sample 'String)) (open-input-bytevector (bytevector 1))))
    ((Output-Port) (pick (open-output-string) (open-output-bytevector)))
    ((Port) (sample (pick 'Input-Port 'Output-Port)))
    ((Error-Object) (guard (e (#t e)) (protect number? 'x 'p 'n)))
    ((Procedure) (pick eqv? (lambda arguments #\a) (lambda arguments '())))
    ((VectorTop) (vector 1 2))
    ((HashTableTop) (make-hash-table))
    ((U) (sample (apply pick (cdr type))))
    ((Listof) (some))
    ((Vectorof) (list->vector (some)))
    ((Pairof) (cons (sample (cadr type)) (sample (caddr type))))
    ((Boxof) (box (sample (cadr type))))
    ((Promise) (delay (sample (cadr type))))
    ((Sum) (pick (inl (sample (cadr type))) (inr (sample (caddr type)))))
    ((HashTable) (alist->hash-table (sample `(Listof (Pairof ,@(cdr type))))))
    ((->) (lambda arguments
            (let ((types (parameters type (length arguments))))
              (unless (and types (every has-type? arguments types)) (complain 'passes arguments)))
            (sample (last type))))
    (else (cond ((assq type numeric-vectors) => (lambda (kind) ((cadr kind) 1 2 3)))
                ((assq type library-types) => (lambda (kind) ((caddr kind))))
                (else (variable-value type))))))

;; Each variable has few values, so that searches sometimes succeed.
(define variable-values '())
(define (variable-value variable)
  (unless (assq variable variable-values)
    (set! variable-values
          (cons (list variable (make-opaque variable) (make-opaque variable)) variable-values)))
  (apply pick (cdr (assq variable variable-values))))

;; The types of this many arguments, or #f if the arrow does not take that many.
(define (parameters arrow count)
  (let ((types (drop-right (cdr arrow) 1)))
    (if (and (pair? types) (eq? (last types) '*))
        (let ((fixed (drop-right types 2)))
          (and (>= count (length fixed))
               (append fixed (make-list (- count (length fixed)) (last (drop-right types 1))))))
        (and (= count (length types)) types))))

(define (has-type? x type)
  (define (each? items) (every (lambda (item) (has-type? item (cadr type))) items))
  (case (if (pair? type) (car type) type)
    ((Any Dyn) #t)
    ((Nothing) #f)
    ((Fixnum) (fixnum? x))
    ((Integer) (exact-integer? x))
    ((Natural) (and (exact-integer? x) (>= x 0)))
    ((Positive) (and (exact-integer? x) (> x 0)))
    ((Index) (and (fixnum? x) (>= x 0)))
    ((Exact-Rational) (and (real? x) (exact? x)))
    ((Float) (flonum? x))
    ((Whole) (or (exact-integer? x) (flonum? x)))
    ((Inexact) (or (flonum? x) (and (number? x) (not (real? x)))))
    ((Real) (real? x))
    ((Number) (number? x))
    ((Boolean) (boolean? x))
    ((True) (eq? x #t))
    ((False) (not x))
    ((Null) (null? x))
    ((Void) (eq? x (void)))
    ((Eof) (eof-object? x))
    ((Char) (char? x))
    ((String) (string? x))
    ((Symbol) (symbol? x))
    ((Bytevector) (bytevector? x))
    ((F64Vector) (f64vector? x))
    ((Input-Port) (input-port? x))
    ((Output-Port) (output-port? x))
    ((Port) (port? x))
    ((Error-Object) (error-object? x))
    ((->) (procedure? x))
    ((Parameterof) (has-type? (x) (last type)))
    ((U) (any (lambda (type) (has-type? x type)) (cdr type)))
    ((Listof) (and (list? x) (each? x)))
    ((List) (and (list? x) (= (length x) (length (cdr type))) (every has-type? x (cdr type))))
    ((Vectorof) (and (vector? x) (each? (vector->list x))))
    ((Pairof) (and (pair? x) (has-type? (car x) (cadr type)) (has-type? (cdr x) (caddr type))))
    ((Boxof) (and (box? x) (has-type? (unbox x) (cadr type))))
    ((Promise) (and (promise? x) (has-type? (force x) (cadr type))))
    ((Sum) (has-type? (sum-value x) (if (inl? x) (cadr type) (caddr type))))
    ((HashTable) (has-type? (hash-table->alist x) `(Listof (Pairof ,@(cdr type)))))
    ((Rec) (has-type? x (let unfold ((part (caddr type)))
                          (cond ((pair? part) (map unfold part)) ((eq? part (cadr type)) type)
                                (else part)))))
    (else (cond ((assq type numeric-vectors) => (lambda (kind) ((caddr kind) x)))
                ((assq type library-types) => (lambda (kind) ((cadr kind) x)))
                (else (and (opaque? x) (eq? (opaque-variable x) type)))))))

;; The signature with no negative integer among its results.
(define (without-negatives type)
  (define (result type)
    (case type
      ((Fixnum) 'Index)
      ((Integer) 'Natural)
      ((Whole) '(U Natural Float))
      (else (if (pair? type) (map result type) type))))
  (case (car type)
    ((All) (without-negatives (caddr type)))
    ((case->) (cons 'case-> (map without-negatives (cdr type))))
    (else (append (drop-right type 1) (list (result (last type)))))))

;; Whether the call returned.
(define (try-once procedure arrow)
  (let* ((count (if (memq '* arrow) (+ (length arrow) -4 (below 3)) (- (length arrow) 2)))
         (arguments (map sample (parameters arrow count)))
         (result (last arrow))
         (types (if (and (pair? result) (eq? (car result) 'Values)) (cdr result) (list result)))
         (results (guard (e (#t #f))
                    (parameterize ((current-output-port (sample 'Output-Port))
                                   (current-input-port (sample 'Input-Port)))
                      (call-with-values (lambda () (apply procedure arguments)) list)))))
    (when (and results (not (eq? result 'Dyn))
               (not (and (= (length results) (length types)) (every has-type? results types))))
      (complain arguments 'gives results 'for result))
    results))

(define (try name procedure type)
  (set! current name)
  (case (and (not (is-skipped? name)) (car type))
    ((All) (try name procedure (caddr type)))
    ((case->) (for-each (lambda (arrow) (try name procedure arrow)) (cdr type)))
    ((->*) (for-each (lambda (count)
                       (try name procedure
                            `(-> ,@(cadr type) ,@(take (caddr type) count) ,(last type))))
                     (lset-adjoin = '(0) (length (caddr type)))))
    ((->)
     (set! extremes? (and (not (memq name '(expt arithmetic-shift bit-set? bitwise-arithmetic-shift
                                            bitwise-arithmetic-shift-left bitwise-bit-field
                                            bitwise-copy-bit bitwise-copy-bit-field
                                            bitwise-reverse-bit-field bitwise-rotate-bit-field
                                            make-date)))
                          (not (eq? (cadr type) 'Char-Set))
                          (every symbol? (drop-right type 1))
                          (not (memq (last type) '(String Bytevector F64Vector Void)))
                          (not (assq (last type) numeric-vectors))
                          (or (symbol? (last type)) (eq? (car (last type)) 'Values))))
     ;; The checker knows that a vector with no fill has no type, and that these raise.
     (let ((may-not-return? (or (eq? (last type) 'Nothing) (eq? name 'raise-continuable)))
           (is-unfilled? (and (eq? name 'make-vector) (= (length type) 3))))
       (let repeat ((tries 0) (has-returned? may-not-return?))
         (cond ((or is-unfilled? (and has-returned? (>= tries 60))))
               ((= tries 20000) (complain 'never 'returns 'for type))
               (else (repeat (+ tries 1) (or (try-once (or (qualified name) (procedure)) type)
                                             has-returned?)))))))))

;; Descriptors and their like have no type to sample them by. Nothing here may touch a file.
(define (try-r6rs name procedure type)
  (define (can-sample? arrow) (not (memq 'Dyn (drop-right arrow 1))))
  (unless (memq name '(open-file-input-port open-file-output-port open-file-input/output-port))
    (for-each (lambda (arrow) (when (can-sample? arrow) (try name procedure arrow)))
              (if (eq? (car type) 'case->) (cdr type) (list type)))))
