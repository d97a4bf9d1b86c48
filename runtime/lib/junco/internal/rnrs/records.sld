;;; R6RS's procedural layer of records.
;;;
;;; The runtime knows a record type by its number, here called `type`, and keeps its description.
;;; A record-type descriptor (`rtd`) is made from that description when a program first asks for it.
(define-library (junco internal rnrs records)
  (export make-record-type-descriptor record-type-descriptor? make-record-constructor-descriptor
          record-constructor record-predicate record-accessor record-mutator
          ;; For the other libraries.
          type->rtd rtd-type rtd-name rtd-parent rtd-uid rtd-sealed? rtd-field-names rtd-mutability
          rtd-inherited rtd-size check-rtd check-field instance? rcd? rcd-rtd has-protocol?
          ;; For what the expander makes of `define-record-type`.
          parent-type named-rtd inherited-count chained-constructor)
  (import (junco primitives) (junco internal syntax) (junco internal checks) (junco internal lists)
          (only (junco internal control) apply)
          (only (srfi 69) make-hash-table hash-table-ref/default hash-table-set!))
  (begin
    (define-record-type record-type
      (make-rtd %type name %parent %uid %sealed? %inherited %field-names %mutability)
      record-type-descriptor?
      (%type rtd-type)
      (name rtd-name)
      (%parent rtd-parent)
      (%uid rtd-uid)
      (%sealed? rtd-sealed?)
      ;; How many fields its ancestors have. The last two are vectors, for its own fields.
      (%inherited rtd-inherited)
      (%field-names rtd-field-names)
      (%mutability rtd-mutability))

    (define (rtd-size rtd) (+ (rtd-inherited rtd) (vector-length (rtd-field-names rtd))))

    (define rtds (make-hash-table eqv?))

    (define (type->rtd type)
      (or (hash-table-ref/default rtds type #f)
          (let ((rtd (%apply (lambda (name parent . rest)
                               (apply make-rtd type name (and parent (type->rtd parent)) rest))
                             (%describe-record-type type))))
            (hash-table-set! rtds type rtd)
            rtd)))

    (define (check-rtd who rtd) (check who record-type-descriptor? "a record-type descriptor" rtd))

    (define (check-field who rtd k)
      (check-rtd who rtd)
      (unless (and (fixnum? k) (< -1 k (vector-length (rtd-field-names rtd))))
        (%fail who "the index of one of the type's own fields" k)))

    (define (instance? x type) (or (%record-of? x type) (%record-extends? x type)))

    (define (named-rtd who rtd) (check-rtd who rtd) rtd)
    (define (parent-type who rtd) (and rtd (rtd-type (named-rtd who rtd))))
    (define (inherited-count rtd) (if rtd (rtd-size rtd) 0))

    (define (field-specifier? x)
      (and (list? x) (= (length x) 2) (memq (car x) '(mutable immutable)) (symbol? (cadr x))))

    (define (make-record-type-descriptor name parent uid sealed? opaque? fields)
      (let ((who 'make-record-type-descriptor))
        (check who symbol? "a symbol" name)
        (when uid (check who symbol? "a symbol or #f" uid))
        (check-vector who fields)
        (for-each (lambda (field)
                    (check who field-specifier? "(mutable name) or (immutable name)" field))
                  (vector->list fields))
        (type->rtd (%derive-record-type (list who name (and sealed? #t) (and opaque? #t))
                                        (parent-type who parent)
                                        uid
                                        (vector->list fields)))))

    ;; Gives the macro `special` the value of `k` as a literal, if it is one of those listed.
    ;; Compiled code then needs no call to reach the field.
    (define-syntax by-index
      (syntax-rules ()
        ((_ k (literal ...) (special . operands) general)
         (case k
           ((literal) (special literal . operands))
           ...
           (else general)))))

    (define (record-predicate rtd)
      (check-rtd 'record-predicate rtd)
      (let ((type (rtd-type rtd)))
        (define (predicate x) (instance? x type))
        predicate))

    (define (wrong-record rtd k x)
      (%fail (string->symbol (string-append (symbol->string (rtd-name rtd)) "-"
                                            (symbol->string (vector-ref (rtd-field-names rtd) k))))
             (string-append "a record of type " (symbol->string (rtd-name rtd)))
             x))

    (define (record-accessor rtd k)
      (check-field 'record-accessor rtd k)
      (let ((type (rtd-type rtd)) (index (+ (rtd-inherited rtd) k)))
        (define-syntax accessor
          (syntax-rules ()
            ((_ at get)
             (lambda (record)
               (if (instance? record type) (get record at) (wrong-record rtd k record))))))
        (by-index index (0 1 2 3 4 5 6 7) (accessor %record-ref) (accessor index %record-field))))

    (define (record-mutator rtd k)
      (check-field 'record-mutator rtd k)
      (unless (vector-ref (rtd-mutability rtd) k)
        (%fail 'record-mutator "the index of a mutable field" k))
      (let ((type (rtd-type rtd)) (index (+ (rtd-inherited rtd) k)))
        (define-syntax mutator
          (syntax-rules ()
            ((_ at put!)
             (lambda (record value)
               (if (instance? record type) (put! record at value) (wrong-record rtd k record))))))
        (by-index index (0 1 2 3 4 5 6 7) (mutator %record-set!)
                  (mutator index %set-record-field!))))

    (define-record-type constructor-descriptor
      (make-rcd type %parent %protocol)
      rcd?
      (type rcd-rtd)
      (%parent rcd-parent)
      (%protocol rcd-protocol))

    (define (make-record-constructor-descriptor rtd parent protocol)
      (let ((who 'make-record-constructor-descriptor))
        (check-rtd who rtd)
        (when protocol (check-procedure who protocol))
        (when (and parent (not (and (rcd? parent) (eq? (rcd-rtd parent) (rtd-parent rtd)))))
          (%fail who "#f or a constructor descriptor of the type's parent" parent))
        (make-rcd rtd
                  (or parent
                      (and (rtd-parent rtd)
                           (make-record-constructor-descriptor (rtd-parent rtd) #f #f)))
                  protocol)))

    (define (check-field-count rtd count fields)
      (unless (= (length fields) count)
        (%fail (string->symbol (string-append "make-" (symbol->string (rtd-name rtd))))
               (string-append "values for " (number->string count) " fields")
               fields)))

    (define (plain-constructor rtd)
      (let ((type (rtd-type rtd)) (size (rtd-size rtd)))
        (case size
          ((0) (lambda () (%record type)))
          ((1) (lambda (a) (%record type a)))
          ((2) (lambda (a b) (%record type a b)))
          ((3) (lambda (a b c) (%record type a b c)))
          ((4) (lambda (a b c d) (%record type a b c d)))
          (else (lambda fields (check-field-count rtd size fields) (%list->record type fields))))))

    (define (has-protocol? rcd)
      (and rcd (or (rcd-protocol rcd) (has-protocol? (rcd-parent rcd)))))

    ;; The constructor that `rcd` describes, as a part of one for `type`. The values of the fields
    ;; of the types between the two are `later`.
    (define (partial-constructor rcd type later)
      (let* ((rtd (rcd-rtd rcd)) (parent (rcd-parent rcd)) (protocol (rcd-protocol rcd)))
        (define (given own)
          (check-field-count rtd (vector-length (rtd-field-names rtd)) own)
          (append own later))
        (define (new . own) (%list->record type (given own)))
        (define (inherit . arguments)
          (lambda own (%apply (partial-constructor parent type (given own)) arguments)))
        (define (default . fields)
          (check-field-count rtd (rtd-size rtd) fields)
          (let split ((count (rtd-inherited rtd)) (inherited '()) (own fields))
            (if (> count 0)
                (split (- count 1) (cons (car own) inherited) (cdr own))
                (%apply (%apply inherit (reverse inherited)) own))))
        (define (plain . fields)
          (check-field-count rtd (rtd-size rtd) fields)
          (%list->record type (append fields later)))
        (cond (protocol (protocol (if parent inherit new)))
              ((has-protocol? parent) default)
              (else plain))))

    (define (record-constructor rcd)
      (check 'record-constructor rcd? "a record-constructor descriptor" rcd)
      (let ((rtd (rcd-rtd rcd)))
        (cond ((not (has-protocol? rcd)) (plain-constructor rtd))
              ((rcd-parent rcd) (partial-constructor rcd (rtd-type rtd) '()))
              (else ((rcd-protocol rcd) (plain-constructor rtd))))))

    ;; The same as `partial-constructor`, where the expander knows every ancestor. Each level is
    ;; `(protocol own inherited)`, from the type itself up to its root: a variable or #f, and then
    ;; two lists of names for fields. `make` is the start of the call that makes the record.
    (define-syntax chained-constructor
      (syntax-rules ()
        ((_ (make ...) (later ...) (#f (own ...) (inherited ...)) (#f . other) ...)
         (lambda (inherited ... own ...) (make ... inherited ... own ... later ...)))
        ((_ make (later ...) (#f (own ...) (inherited ...)) . ancestors)
         (lambda (inherited ... own ...)
           ((chained-constructor make (own ... later ...) . ancestors) inherited ...)))
        ((_ make later (protocol own ()))
         (protocol (chained-constructor make later (#f own ()))))
        ((_ (make ...) (later ...) (protocol (own ...) (inherited ...)) (#f . other) ...)
         (protocol (lambda (inherited ...)
                     (lambda (own ...) (make ... inherited ... own ... later ...)))))
        ((_ make (later ...) (protocol (own ...) inherited) . ancestors)
         (protocol (lambda arguments
                     (lambda (own ...)
                       (apply (chained-constructor make (own ... later ...) . ancestors)
                              arguments)))))))))
