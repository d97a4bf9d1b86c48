;; The forms that make and take apart streams.

(define-syntax define-stream
  (syntax-rules ()
    ((_ (name . parameters) first . rest) (define name (stream-lambda parameters first . rest)))))

(define-syntax stream
  (syntax-rules ()
    ((_) stream-null)
    ((_ first . rest) (stream-cons first (stream . rest)))))

(define-syntax stream-of
  (syntax-rules ()
    ((_ element clause ...) (comprehend element stream-null clause ...))))

;; The elements that the clauses give, and then the stream `rest`.
(define-syntax comprehend
  (syntax-rules (in is)
    ((_ element rest) (stream-cons element rest))
    ((_ element rest (name in source) . clauses)
     (stream-let loop ((s source))
       (if (stream-null? s)
           rest
           (let ((name (stream-car s))) (comprehend element (loop (stream-cdr s)) . clauses)))))
    ((_ element rest (name is value) . clauses)
     (let ((name value)) (comprehend element rest . clauses)))
    ((_ element rest test . clauses) (if test (comprehend element rest . clauses) rest))))

(define-syntax stream-match
  (syntax-rules ()
    ((_ expression clause ...)
     (let ((s expression)) (a-stream 'stream-match s) (try-stream-clauses s clause ...)))))

(define-syntax try-stream-clauses
  (syntax-rules ()
    ((_ s) (error "stream-match: no pattern matches" s))
    ((_ s (pattern result) . clauses) (try-stream-clauses s (pattern #t result) . clauses))
    ((_ s (pattern fender result) . clauses)
     (let ((%branch (lambda () (try-stream-clauses s . clauses))))
       (test-stream s pattern (if fender result (%branch)) (%branch))))))

(define-syntax test-stream
  (syntax-rules (_)
    ((test-stream s () matched fail) (if (stream-null? s) matched fail))
    ((test-stream s (_ . pattern) matched fail)
     (if (stream-pair? s)
         (let ((rest (stream-cdr s))) (test-stream rest pattern matched fail))
         fail))
    ((test-stream s (name . pattern) matched fail)
     (test-stream s (_ . pattern) (let ((name (stream-car s))) matched) fail))
    ((test-stream s _ matched fail) matched)
    ((test-stream s name matched fail) (let ((name s)) matched))))
