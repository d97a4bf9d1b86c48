(import (rnrs) (rnrs eval) (prefix (scheme base) r7:) (support examples))

(define-record-type shape
  (fields name (mutable colour))
  (protocol (lambda (new) (lambda (name) (new name 'black)))))

(define-record-type (circle new-circle is-circle?)
  (parent shape)
  (fields (mutable radius radius set-radius!))
  (protocol (lambda (base) (lambda (r) ((base 'circle) r)))))

(define-record-type ring
  (parent circle)
  (sealed #t)
  (fields (immutable hole))
  (protocol (lambda (base) (lambda (r) ((base r) (/ r 2))))))

(define-record-type secret (opaque #t))
(define-record-type deeper-secret (parent secret) (fields x))

;; Its parent is known only at run time.
(define-record-type disc
  (parent-rtd (record-type-descriptor circle) (record-constructor-descriptor circle))
  (fields (mutable weight))
  (protocol (lambda (base) (lambda (r weight) ((base r) weight)))))

(define-record-type coin
  (parent disc)
  (fields value)
  (protocol (lambda (base) (lambda (value) ((base 1 2) value)))))

;; R7RS allows this form, so `fields` is its constructor.
(define-record-type old (fields x) old? (x old-x set-old-x!))

(define (local-kit generative?)
  (define-record-type fresh)
  (define-record-type lasting (nongenerative))
  (if generative? (cons make-fresh fresh?) (cons make-lasting lasting?)))

(define (descend rtd depth)
  (if (= depth 0)
      rtd
      (descend (make-record-type-descriptor 'level rtd #f #f #f '#((mutable a) (immutable b)))
               (- depth 1))))

(define upper (descend #f 6))
(define lower (descend upper 2))
(define (default-constructor rtd)
  (record-constructor (make-record-constructor-descriptor rtd #f #f)))
(define (deep) ((default-constructor lower) 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15))
(define (with-uid fields) (make-record-type-descriptor 'a #f 'a-uid #f #f fields))
(define (expand form) (eval form (environment '(rnrs))))

(define-condition-type &late &error make-late late? (minutes late-minutes))
(define-record-type &later (parent &late) (fields excuse))

(define-syntax caught
  (syntax-rules ()
    ((_ expression) (guard (raised (#t raised)) expression))))

(define (kinds condition)
  (map (lambda (part) (record-type-name (record-rtd part))) (simple-conditions condition)))

;; The condition is of its type and of the parent, and holds the values.
(define (standard? rtd parent make predicate . accessors)
  (let* ((values (map (lambda (accessor) (list 'value)) accessors)) (c (apply make values)))
    (and (predicate (condition (make-warning) c))
         (not (predicate (condition)))
         (eq? (record-rtd c) rtd)
         (eq? (record-type-parent rtd) parent)
         (for-all (lambda (accessor value) (eq? (accessor c) value)) accessors values))))

(define-syntax standard
  (syntax-rules ()
    ((_ (name parent . procedures) ...)
     (begin (expect (standard? (record-type-descriptor name) (record-type-descriptor parent)
                               . procedures)
                    'name)
            ...))))

(examples
  ((map shape? (list (make-shape 'a) (make-ring 4) (make-coin 5) (make-secret) 1))
   => (#t #t #t #f #f))
  ((is-circle? (make-shape 'a)) => #f) ((radius (make-shape 'a)) fails)
  ((let ((r (make-ring 4))) (list (shape-name r) (shape-colour r) (radius r) (ring-hole r)))
   => (circle black 4 2))
  ((shape-colour (after (c (new-circle 1)) (shape-colour-set! c 'red))) => red)
  ((let ((c (make-coin 5)))
     (disc-weight-set! c 3)
     (list (shape-name c) (radius c) (disc-weight c) (coin-value c)))
   => (circle 1 3 5))
  ((deeper-secret-x (make-deeper-secret 1)) => 1) ((old-x (fields 1)) => 1)
  (((cdr (local-kit #t)) ((car (local-kit #t)))) => #f)
  (((cdr (local-kit #f)) ((car (local-kit #f)))) => #t)
  ((expand '(define-record-type a (fields b) (fields c))) fails "a second fields clause")
  ((expand '(define-record-type a (sealed 1))) fails "#t or #f")
  ((expand '(define-record-type a (parent car))) fails "the name of a record type")
  ((expand '(define-record-type a (fields (mutable)))) fails "(mutable name accessor mutator)")
  ((expand '(let () (define-record-type a (sealed #t)) (define-record-type b (parent a)) 1))
   fails "sealed")
  ((expand '(parent a)) fails "only define-record-type")

  ((record-type-descriptor? upper) => #t) (((record-predicate upper) (deep)) => #t)
  (((record-predicate (descend upper 1)) (deep)) => #f) (((record-accessor upper 1) (deep)) => 11)
  (((record-accessor lower 0) (after (r (deep)) ((record-mutator lower 0) r 'new))) => new)
  ((record-mutator lower 1) fails) ((record-accessor lower 2) fails)
  (((record-accessor lower 0) (make-secret)) fails "a record of type level")
  (((default-constructor lower) 1) fails "values for 16 fields")
  ((ring-hole ((record-constructor (record-constructor-descriptor ring)) 6)) => 3)
  ((make-record-constructor-descriptor lower (record-constructor-descriptor ring) #f) fails)
  ((eq? (with-uid '#()) (with-uid '#())) => #t) ((with-uid '#((mutable x))) fails "uid")

  ((map record? (list (make-ring 1) (fields 1) (make-deeper-secret 1) (make-eq-hashtable)
                      (current-output-port) '#()))
   => (#t #t #f #f #f #f))
  ((record-rtd (make-secret)) fails) ((record-type-uid (with-uid '#())) => a-uid)
  ((eq? (record-type-parent (record-rtd (make-ring 1))) (record-type-descriptor circle)) => #t)
  ((record-type-generative? upper) => #t) ((record-type-sealed? (record-rtd (make-ring 1))) => #t)
  ((record-type-opaque? (record-type-descriptor deeper-secret)) => #t)
  ((record-type-field-names (record-type-descriptor ring)) => #(hole))
  ((record-field-mutable? (record-type-descriptor old) 0) => #t)

  ((late-minutes (condition (make-warning) (make-&later 5 'rain))) => 5)
  ((late? (make-error)) => #f) ((late-minutes (make-error)) fails) ((make-late) fails)
  (((condition-accessor (record-type-descriptor &later) &later-excuse)
    (condition (make-error) (make-&later 5 'rain))) => rain)
  (((condition-predicate (record-type-descriptor &serious)) (make-late 1)) => #t)
  ((condition-predicate upper) fails) ((condition? 'oops) => #f) ((condition 1) fails)
  ((kinds (caught (error 'f "bad"))) => (&error &who &message &irritants))
  ((kinds (caught (r7:error "bad"))) => (&error &message &irritants))
  ((condition-who (caught (r7:error 'f "bad"))) => f)
  ((let ((c (caught (car 1)))) (list (kinds c) (condition-who c) (condition-irritants c)))
   => ((&assertion &who &message &irritants) car (1)))
  ((undefined-violation? (caught (expand 'nowhere))) => #t)
  ((non-continuable-violation? (caught (with-exception-handler list (lambda () (raise 1))))) => #t)
  ((lexical-violation? (caught (read (open-string-input-port "(")))) => #t)
  ((i/o-file-does-not-exist-error? (caught (r7:call-with-port (open-input-file "no") list))) => #t)
  ((r7:error-object-message (make-message-condition "m")) => "m")
  ((r7:error-object-irritants (caught (assertion-violation 'f "m" 1 2))) => (1 2))
  ((r7:error-object-irritants (make-warning)) => ())
  ((map r7:file-error? (list (make-i/o-file-protection-error "f") (make-error) 1)) => (#t #f #f))
  ((r7:read-error? (condition (make-error) (make-lexical-violation))) => #t))

(standard
  (&message &condition make-message-condition message-condition? condition-message)
  (&warning &condition make-warning warning?)
  (&serious &condition make-serious-condition serious-condition?)
  (&error &serious make-error error?)
  (&violation &serious make-violation violation?)
  (&assertion &violation make-assertion-violation assertion-violation?)
  (&irritants &condition make-irritants-condition irritants-condition? condition-irritants)
  (&who &condition make-who-condition who-condition? condition-who)
  (&non-continuable &violation make-non-continuable-violation non-continuable-violation?)
  (&implementation-restriction &violation make-implementation-restriction-violation
                               implementation-restriction-violation?)
  (&lexical &violation make-lexical-violation lexical-violation?)
  (&syntax &violation make-syntax-violation syntax-violation? syntax-violation-form
           syntax-violation-subform)
  (&undefined &violation make-undefined-violation undefined-violation?)
  (&i/o &error make-i/o-error i/o-error?)
  (&i/o-read &i/o make-i/o-read-error i/o-read-error?)
  (&i/o-write &i/o make-i/o-write-error i/o-write-error?)
  (&i/o-invalid-position &i/o make-i/o-invalid-position-error i/o-invalid-position-error?
                         i/o-error-position)
  (&i/o-filename &i/o make-i/o-filename-error i/o-filename-error? i/o-error-filename)
  (&i/o-file-protection &i/o-filename make-i/o-file-protection-error i/o-file-protection-error?
                        i/o-error-filename)
  (&i/o-file-is-read-only &i/o-file-protection make-i/o-file-is-read-only-error
                          i/o-file-is-read-only-error? i/o-error-filename)
  (&i/o-file-already-exists &i/o-filename make-i/o-file-already-exists-error
                            i/o-file-already-exists-error? i/o-error-filename)
  (&i/o-file-does-not-exist &i/o-filename make-i/o-file-does-not-exist-error
                            i/o-file-does-not-exist-error? i/o-error-filename)
  (&i/o-port &i/o make-i/o-port-error i/o-port-error? i/o-error-port)
  (&i/o-decoding &i/o-port make-i/o-decoding-error i/o-decoding-error? i/o-error-port)
  (&i/o-encoding &i/o-port make-i/o-encoding-error i/o-encoding-error? i/o-error-port
                 i/o-encoding-error-char)
  (&no-infinities &implementation-restriction make-no-infinities-violation
                  no-infinities-violation?)
  (&no-nans &implementation-restriction make-no-nans-violation no-nans-violation?))

(finish)
