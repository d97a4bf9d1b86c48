(import (scheme base) (junco match) (support examples))

(define ring (after (x (list 1)) (set-cdr! x x)))

(define-syntax matches
  (syntax-rules () ((_ datum pattern result) (match 'datum (pattern result) (_ 'no)))))

(examples
  ((map (match-lambda (1 'one) ("s" 'string) (#\c 'char) (#f 'false) (() 'empty) ('a 'a) ('(b) 'b)
          (_ 'other))
        '(1 "s" #\c #f () a (b) 1.0))
   => (one string char false empty a b other))
  ((matches (1 2 3) (a . b) (list a b)) => (1 (2 3))) ((matches (1 2) (a) a) => no)
  ((matches ((1) (1)) (a a) a) => (1)) ((matches (1 2) (a a) a) => no)
  ((matches #(1 2) #(a b) b) => 2) ((matches #(1 2) #(a) a) => no)
 ((matches #(1 2 3) #(a b ...) b) => (2 3))
  ((matches 4 (and (? even? a) (= - b) (not 5 6)) (list a b)) => (4 -4))
 ((matches 5 (not 5) 1) => no)
  ((matches (2) (or (a b) (a)) (list a b)) => (2 #f))
  ((match 1 (x (=> next) (if (odd? x) (next) 'even)) (_ 'odd)) => odd)
  ((match 1 (x (define y 2) (+ x y))) => 3) ((match 1 (2 2)) fails))

(examples
  ((matches (1 2 3 4) (a b ... c) (list a b c)) => (1 (2 3) 4)) ((matches (1) (a b ... c) a) => no)
  ((matches ((a 1 2) (b)) ((k v ...) ___) (list k v)) => ((a b) ((1 2) ())))
  ((matches (1 2 . 3) (a ... . z) (list a z)) => ((1 2) 3)) ((matches (1 . 2) (a ...) a) => no)
  ((matches () (a ..1) a) => no) ((matches (1 2) (a ..2) a) => (1 2))
 ((matches (1 x) ((? number?) ...) 1) => no)
  ((matches ((1 2) (1 2)) ((a ...) (a ...)) a) => (1 2)) ((matches (1 2) (_ ...) 'list) => list)
  ((match ring ((a ...) 'list) ((a ... b) 'longer) (_ 'circular)) => circular)
  ((matches (if 1 2 3) `(if ,a ,@b) (list a b)) => (1 (2 3)))
 ((matches (f 1 2 g) `(f ,@a g) a) => (1 2))
  ((matches (let ((a 1) (b 2)) c) `(let ((,k ,v) ...) ,body ...) (list k v body))
   => ((a b) (1 2) (c)))
  ((matches #(p 1) `#(p ,a) a) => 1) ((matches (p . 1) `(p . ,a) a) => 1))

(examples
  ((after (x (list 1 (vector 2))) (match x (((get! read) #((set! write))) (write (read)))))
   => (1 #(1)))
  (((match-lambda* ((a) 'one) ((a b ...) b)) 1 2) => (2))
  ((let ((a 'outer)) (match-let (((a b) '(1 2)) (c a)) (list a b c))) => (1 2 outer))
  ((match-let loop (((a . rest) '(1 2 3)) (sum 0))
              (if (null? rest) (+ sum a) (loop rest (+ sum a)))) => 6)
  ((match-let* (((a) '((1))) ((b) a)) b) => 1)
  ((let ((value 1) (part 2) (otherwise 3)) (match '(4) ((car) (list value part otherwise car))))
   => (1 2 3 4)))

(finish)
