;; Infers Hindley-Milner types: symbols, association lists and unification.
(import (scheme base) (scheme cxr) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 12000 (string->number (car arguments)))))

;; A type is a variable, or a list of a constructor and its arguments.
(define-record-type variable
  (make-variable link level)
  variable?
  (link variable-link set-variable-link!)
  (level variable-level set-variable-level!))

(define (fresh level) (make-variable #f level))

(define (resolve type)
  (if (and (variable? type) (variable-link type))
      (let ((target (resolve (variable-link type))))
        (set-variable-link! type target)
        target)
      type))

(define (for-each-variable visit type)
  (let ((type (resolve type)))
    (if (variable? type)
        (visit type)
        (for-each (lambda (part) (for-each-variable visit part)) (cdr type)))))

(define (bind! variable type)
  (for-each-variable
    (lambda (inner)
      (when (eq? inner variable) (raise 'infinite-type))
      (set-variable-level! inner (min (variable-level inner) (variable-level variable))))
    type)
  (set-variable-link! variable type))

(define (unify! a b)
  (let ((a (resolve a)) (b (resolve b)))
    (cond ((eq? a b))
          ((variable? a) (bind! a b))
          ((variable? b) (bind! b a))
          ((eq? (car a) (car b)) (for-each unify! (cdr a) (cdr b)))
          (else (raise 'mismatch)))))

(define generic 1000)

(define (generalise! type level)
  (for-each-variable
    (lambda (variable)
      (when (> (variable-level variable) level) (set-variable-level! variable generic)))
    type)
  type)

(define (instantiate type level)
  (let ((copies '()))
    (let copy ((type type))
      (let ((type (resolve type)))
        (cond ((pair? type) (cons (car type) (map copy (cdr type))))
              ((< (variable-level type) generic) type)
              ((assq type copies) => cdr)
              (else (let ((new (fresh level)))
                      (set! copies (cons (cons type new) copies))
                      new)))))))

(define (infer term context level)
  (cond ((number? term) '(int))
        ((boolean? term) '(bool))
        ((symbol? term) (instantiate (cdr (assq term context)) level))
        (else
         (case (car term)
           ((fn) (let extend ((names (cadr term)) (context context))
                   (if (null? names)
                       (infer (caddr term) context level)
                       (let ((parameter (fresh level)))
                         `(-> ,parameter
                              ,(extend (cdr names) (cons (cons (car names) parameter) context)))))))
           ((if) (let ((type (infer (caddr term) context level)))
                   (unify! (infer (cadr term) context level) '(bool))
                   (unify! (infer (cadddr term) context level) type)
                   type))
           ((let) (let* ((own (fresh (+ level 1)))
                         (inner (cons (cons (cadr term) own) context)))
                    (unify! own (infer (caddr term) inner (+ level 1)))
                    (generalise! own level)
                    (infer (cadddr term) inner level)))
           (else (let pass ((type (infer (car term) context level)) (arguments (cdr term)))
                   (if (null? arguments)
                       type
                       (let ((result (fresh level)))
                         (unify! type `(-> ,(infer (car arguments) context level) ,result))
                         (pass result (cdr arguments))))))))))

(define prelude
  (let ((a (fresh generic)) (b (fresh generic)))
    `((nil list ,a) (cons -> ,a (-> (list ,a) (list ,a))) (nil? -> (list ,a) (bool))
      (head -> (list ,a) ,a) (tail -> (list ,a) (list ,a))
      (pair -> ,a (-> ,b (* ,a ,b))) (first -> (* ,a ,b) ,a) (second -> (* ,a ,b) ,b)
      (add -> (int) (-> (int) (int))) (less -> (int) (-> (int) (bool))))))

(define library
  '((compose (fn (f g x) (f (g x))))
    (fold (fn (f z xs) (if (nil? xs) z (f (head xs) (fold f z (tail xs))))))
    (map (fn (f) (fold (compose cons f) nil)))
    (append (fn (xs ys) (fold cons ys xs)))
    (filter (fn (p) (fold (fn (x rest) (if (p x) (cons x rest) rest)) nil)))
    (zip (fn (xs ys) (if (nil? xs) nil (cons (pair (head xs) (head ys)) (zip (tail xs) (tail ys))))))
    (sort (fn (before xs)
            (if (nil? xs)
                nil
                (append (sort before (filter (fn (x) (before x (head xs))) (tail xs)))
                        (cons (head xs) (sort before (filter (before (head xs)) (tail xs))))))))
    (return (fn (x state) (pair x state)))
    (bind (fn (m f state) (let step (m state) (f (first step) (second step)))))
    (traverse (fn (f) (fold (fn (x m) (bind (f x) (fn (y) (bind m (compose return (cons y))))))
                            (return nil))))
    (double (fn (x) (pair x x)))
    (quadruple (compose double double))))

(define (type-size type)
  (let ((type (resolve type)))
    (if (pair? type) (apply + 1 (map type-size (cdr type))) 1)))

(define (check term)
  (guard (problem ((symbol? problem) 0))
    (type-size (infer (let wrap ((definitions library))
                        (if (null? definitions)
                            term
                            `(let ,@(car definitions) ,(wrap (cdr definitions)))))
                      prelude
                      0))))

(define terms
  '((traverse (fn (x count) (pair (quadruple x) (add count 1))))
    (fn (xs) (zip (sort less xs) (map (compose quadruple quadruple) xs)))
    (fn (x) (x x))
    (sort less (cons #t nil))))

(do ((i 0 (+ i 1)) (total 0 (apply + total (map check terms))))
    ((= i size) (write total) (newline)))
