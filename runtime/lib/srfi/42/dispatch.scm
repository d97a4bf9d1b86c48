;; The generators that choose by the types of their arguments.

(define (generator-for dispatcher arguments)
  (let ((generate (dispatcher arguments)))
    (if (procedure? generate)
        generate
        (error "a comprehension has no generator for" arguments))))

(define-generator :dispatched
  ((_ next x dispatcher first . more)
   (deliver next ((let ((generate (generator-for dispatcher (list first . more)))))) ()
            ((let ((item (generate no-value)))) (if (not (eq? item no-value))) (let ((x item))))
            () ())))

(define (initial-dispatch arguments)
  (define (all? type?) (every type? arguments))
  (a-list ': arguments)
  (let* ((count (length arguments))
         (first (and (> count 0) (car arguments)))
         (second (and (> count 1) (cadr arguments))))
    (cond ((= count 0) 'srfi-42)
          ((all? list?) (:generator-proc (:list (concatenate arguments))))
          ((all? string?) (:generator-proc (:string (apply string-append arguments))))
          ((all? vector?) (:generator-proc (:vector (apply vector-append arguments))))
          ((and (<= count 3) (all? real?))
           (let ((start (if second first 0))
                 (stop (or second first))
                 (step (if (= count 3) (list-ref arguments 2) 1)))
             (if (all? exact-integer?)
                 (:generator-proc (:range start stop step))
                 (:generator-proc (:real-range start stop step)))))
          ((and (= count 2) (all? char?)) (:generator-proc (:char-range first second)))
          ((not (input-port? first)) #f)
          ((= count 1) (:generator-proc (:port first)))
          (else (and (= count 2) (procedure? second) (:generator-proc (:port first second)))))))

;; #f stands for the initial one.
(define installed #f)

(define (make-initial-:-dispatch) initial-dispatch)
(define (:-dispatch-ref) (or installed initial-dispatch))

(define-procedure (:-dispatch-set! (dispatcher a-procedure))
  (set! installed (and (not (eq? dispatcher initial-dispatch)) dispatcher)))

(define-procedure (dispatch-union (first a-procedure) (second a-procedure))
  (define (as-list x) (if (list? x) x (list x)))
  (lambda (arguments)
    (let ((a (first arguments)) (b (second arguments)))
      (cond ((null? arguments) (append (as-list a) (as-list b)))
            ((and a b) (error "dispatch-union: two dispatchers both accept" arguments))
            (else (or a b))))))

;; The commonest arguments need no generator procedure, and compiled code keeps only the case that
;; it has seen. One argument is a `source`: the end of a range, a list, a vector, a string, or else
;; that procedure.
(define-generator :
  ((_ next x argument)
   (deliver next ((let ((source (open-source argument)))))
            ((state (by-source source 0 source 0 0 (source no-value))))
            ((if (more? source state)) (let ((x (current-element source state)))))
            () ((next-state source state))))
  ((_ next x from to) (range-or-dispatch next x ((start from) (end to)) start end 1))
  ((_ next x from to step)
   (range-or-dispatch next x ((start from) (end to) (by step)) start end by))
  ((_ next x first . more) (:dispatched next x (:-dispatch-ref) first . more)))

(define-syntax range-or-dispatch
  (syntax-rules ()
    ((_ next x ((name argument) ...) start end by)
     (deliver next
              ((let ((name argument) ...))
               (let ((generate (and (or installed (not (fixnum? name)) ... (eq? by 0))
                                    (generator-for (:-dispatch-ref) (list name ...)))))))
              ((state (if generate (generate no-value) start)))
              ((if (cond (generate (not (eq? state no-value)))
                         ((> by 0) (< state end))
                         (else (> state end))))
               (let ((x state))))
              () ((if generate (generate no-value) (+ state by)))))))

(define-syntax open-source
  (syntax-rules ()
    ((_ argument)
     (let ((x argument))
       (if (and (not installed) (or (fixnum? x) (vector? x) (string? x) (pair? x) (null? x)))
           x
           (generator-for (:-dispatch-ref) (list x)))))))

(define-syntax by-source
  (syntax-rules ()
    ((_ source of-range of-list of-vector of-string of-procedure)
     (cond ((fixnum? source) of-range)
           ((or (pair? source) (null? source)) of-list)
           ((vector? source) of-vector)
           ((string? source) of-string)
           (else of-procedure)))))

(define-syntax more?
  (syntax-rules ()
    ((_ source state)
     (by-source source (< state source) (not (null? state)) (< state (vector-length source))
                (< state (string-length source)) (not (eq? state no-value))))))

(define-syntax current-element
  (syntax-rules ()
    ((_ source state)
     (by-source source state (car state) (vector-ref source state) (string-ref source state)
                state))))

(define-syntax next-state
  (syntax-rules ()
    ((_ source state)
     (by-source source (+ state 1) (cdr state) (+ state 1) (+ state 1) (source no-value)))))
