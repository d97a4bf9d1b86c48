;; Turns a pattern into tests. These macros share their operands:
;;
;;   bound   the pattern's variables so far, a second use of which must be `equal?` to the first
;;   v       a variable that holds the value
;;   place   how to read and write where the value came from, for `get!` and `set!`, or #f
;;   fail    the expression for a mismatch, which is small enough to repeat
;;   next    `(macro operand ...)`, which goes on after a match, with `bound` as a first operand
;;
;; Their own ellipsis is `:::`, since `...` is part of the patterns.

(define-syntax resume
  (syntax-rules () ((_ bound (macro . operands)) (macro bound . operands))))

(define-syntax succeed
  (syntax-rules () ((_ bound expression) expression)))

(define-syntax test-that
  (syntax-rules ()
    ((_ bound test fail next) (if test (resume bound next) fail))))

(define-syntax test-part
  (syntax-rules ()
    ((_ bound expression place pattern fail next)
     (let ((part expression)) (test-pattern bound part place pattern fail next)))))

(define-syntax test-pattern
  (syntax-rules ::: (_ ... quote quasiquote and or not ? = $ struct get! set!)
    ((test-pattern bound v place _ fail next) (resume bound next))
    ((test-pattern bound v place ... fail next)
     (syntax-error "match: an ellipsis must follow a pattern in a list or a vector"))
    ((test-pattern bound v place () fail next) (test-that bound (null? v) fail next))
    ((test-pattern bound v place (quote datum) fail next)
     (test-that bound (equal? v 'datum) fail next))
    ((test-pattern bound v place (quasiquote template) fail next)
     (test-template bound v place template fail next))
    ((test-pattern bound v place (and) fail next) (resume bound next))
    ((test-pattern bound v place (and p q :::) fail next)
     (test-pattern bound v place p fail (test-pattern v place (and q :::) fail next)))
    ((test-pattern bound v place (or p :::) fail next)
     (new-variables bound (p :::) () (test-either bound v place (p :::) fail next)))
    ((test-pattern bound v place (not p :::) fail next)
     (if (test-pattern bound v place (or p :::) #f (succeed #t)) fail (resume bound next)))
    ((test-pattern bound v place (? holds? p :::) fail next)
     (if (holds? v) (test-pattern bound v place (and p :::) fail next) fail))
    ((test-pattern bound v place (= view p) fail next) (test-part bound (view v) #f p fail next))
    ((test-pattern bound v place (struct type p :::) fail next)
     (test-pattern bound v place ($ type p :::) fail next))
    ((test-pattern bound v place ($ type p :::) fail next)
     (if (%instance? type v) (test-fields bound v type () (p :::) fail next) fail))
    ((test-pattern bound v (read write) (get! name) fail next)
     (let ((name (lambda () read))) (resume bound next)))
    ((test-pattern bound v (read (write :::)) (set! name) fail next)
     (let ((name (lambda (new) (write ::: new)))) (resume bound next)))
    ((test-pattern bound v #f (get! name) fail next)
     (syntax-error "match: get! must stand for a part of a pair or a vector"))
    ((test-pattern bound v #f (set! name) fail next)
     (syntax-error "match: set! must stand for a part of a pair or a vector"))
    ((test-pattern bound v place (p dots . tail) fail next)
     (if-ellipsis dots
                  (test-repetition bound v p tail fail next)
                  (test-pair bound v p (dots . tail) fail next)))
    ((test-pattern bound v place (p . tail) fail next) (test-pair bound v p tail fail next))
    ((test-pattern bound v place #(p :::) fail next)
     (if (vector? v) (test-vector bound v (p :::) () (p :::) fail next) fail))
    ((test-pattern (name :::) v place atom fail next)
     (if-new-variable atom (name :::)
                      (let ((atom v)) (resume (atom name :::) next))
                      (test-that (name :::) (equal? v atom) fail next)))))

(define-syntax test-template
  (syntax-rules ::: (unquote unquote-splicing ...)
    ((_ bound v place (unquote p) fail next) (test-pattern bound v place p fail next))
    ((_ bound v place ((unquote-splicing p)) fail next) (test-pattern bound v place p fail next))
    ((_ bound v place ((unquote-splicing p) . tail) fail next)
     (test-repetition 0 bound v p (quasiquote tail) fail next))
    ((_ bound v place (t ... . tail) fail next)
     (test-repetition 0 bound v (quasiquote t) (quasiquote tail) fail next))
    ((_ bound v place (t . tail) fail next)
     (test-pair bound v (quasiquote t) (quasiquote tail) fail next))
    ((_ bound v place #(t :::) fail next)
     (if (vector? v) (test-part bound (vector->list v) #f (quasiquote (t :::)) fail next) fail))
    ((_ bound v place datum fail next) (test-pattern bound v place (quote datum) fail next))))

(define-syntax test-pair
  (syntax-rules ()
    ((_ bound v p tail fail next)
     (if (pair? v)
         (test-part bound (car v) ((car v) (set-car! v)) p fail
                    (test-part (cdr v) ((cdr v) (set-cdr! v)) tail fail next))
         fail))))

;; An index is a list of as many ones.
(define-syntax test-fields
  (syntax-rules ()
    ((_ bound v type index () fail next) (resume bound next))
    ((_ bound v type index (p . more) fail next)
     (test-part bound (%field type v index) #f p fail
                (test-fields v type (1 . index) more fail next)))))

;; Looks for an ellipsis, and so for the need to match the elements as a list.
(define-syntax test-vector
  (syntax-rules ()
    ((_ bound v () size patterns fail next)
     (if (= (vector-length v) (+ . size)) (test-elements bound v () patterns fail next) fail))
    ((_ bound v (p . more) size patterns fail next)
     (if-ellipsis p
                  (test-as-list bound v patterns fail next)
                  (test-vector bound v more (1 . size) patterns fail next)))))

(define-syntax test-as-list
  (syntax-rules ()
    ((_ least bound v patterns fail next)
     (test-part bound (vector->list v) #f patterns fail next))))

(define-syntax test-elements
  (syntax-rules ()
    ((_ bound v index () fail next) (resume bound next))
    ((_ bound v index (p . more) fail next)
     (test-part bound (vector-ref v (+ . index))
                ((vector-ref v (+ . index)) (vector-set! v (+ . index))) p fail
                (test-elements v (1 . index) more fail next)))))

;; A variable that the matching alternative leaves out is #f.
(define-syntax test-either
  (syntax-rules ()
    ((_ ((name temporary) ...) (old ...) v place patterns fail next)
     (let ((%branch (lambda (name ...) (resume (name ... old ...) next))))
       (let ((name #f) ...)
         (try-alternatives (old ...) v place patterns fail (succeed (%branch name ...))))))))

(define-syntax try-alternatives
  (syntax-rules ()
    ((_ bound v place () fail next) fail)
    ((_ bound v place (p . more) fail next)
     (let ((%branch (lambda () (try-alternatives bound v place more fail next))))
       (test-pattern bound v place p (%branch) next)))))

;; `p`, at least `least` times, and then `tail`.
(define-syntax test-repetition
  (syntax-rules (quasiquote unquote)
    ((_ least bound v p (quasiquote ()) fail next) (test-repetition least bound v p () fail next))
    ((_ least bound v (quasiquote (unquote p)) tail fail next)
     (test-repetition least bound v p tail fail next))
    ((_ 0 bound v p () fail next)
     (if (list? v)
         (if-new-variable p bound
                          (test-pattern bound v #f p fail next)
                          (new-variables () (p) () (test-each bound v p #f () fail next)))
         fail))
    ((_ least bound v p tail fail next)
     (let ((count (- (count-pairs v) (pairs-in tail))))
       (if (>= count least)
           (new-variables () (p) () (test-each bound v p count tail fail next))
           fail)))))

;; Matches `count` elements, or all of them if that is #f. Each variable then matches its list.
(define-syntax test-each
  (syntax-rules ()
    ((_ ((name found) ...) bound v p count tail fail next)
     (let loop ((rest v) (i 0) (found '()) ...)
       (if (and (pair? rest) (not (eq? i count)))
           (test-part () (car rest) ((car rest) (set-car! rest)) p fail
                      (succeed (loop (cdr rest) (+ i 1) (cons name found) ...)))
           (test-collected bound ((name found) ...) fail (test-pattern rest #f tail fail next)))))))

(define-syntax test-collected
  (syntax-rules ()
    ((_ bound () fail next) (resume bound next))
    ((_ bound ((name found) . more) fail next)
     (test-part bound (reverse found) #f name fail (test-collected more fail next)))))

;; A circular list has too few for any pattern.
(define (count-pairs x)
  (let loop ((rest x) (count 0))
    (cond ((not (pair? rest)) count)
          ((and (= count 100000) (%circular? rest)) -1)
          (else (loop (cdr rest) (+ count 1))))))

(define-syntax pairs-in
  (syntax-rules ::: (quote quasiquote unquote unquote-splicing ...)
    ((_ (quote datum)) (count-pairs 'datum))
    ((_ (quasiquote (unquote p))) (pairs-in p))
    ((_ (quasiquote ((unquote-splicing p) . tail))) (pairs-in (p ...)))
    ((_ (quasiquote (t . tail))) (+ (pairs-in (t)) (pairs-in (quasiquote tail))))
    ((_ (quasiquote atom)) 0)
    ((_ (... . tail)) (syntax-error "match: a list may have only one ellipsis"))
    ((_ (p . tail)) (+ 1 (pairs-in tail)))
    ((_ atom) 0)))
