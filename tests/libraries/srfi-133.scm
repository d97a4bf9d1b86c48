(import (scheme base) (srfi 133) (support examples))

(define (digits) (vector 1 2 3 4))
(define (count-up i n) (values n (+ n 1)))

(examples
  ((vector-unfold - 3) => #(0 -1 -2)) ((vector-unfold count-up 2 5) => #(5 6))
  ((vector-unfold (lambda (i a b) (values a b (+ a b))) 5 1 1) => #(1 1 2 3 5))
  ((vector-unfold - -1) fails) ((vector-unfold-right count-up 2 5) => #(6 5))
  ((after (v (digits)) (vector-unfold! - v 1 3)) => #(1 -1 -2 4)) ((vector-unfold! - (digits) 0 5) fails)
  ((after (v (digits)) (vector-unfold-right! count-up v 1 3 7)) => #(1 8 7 4))
  ((vector-reverse-copy (digits) 1) => #(4 3 2)) ((vector-reverse-copy '()) fails)
  ((vector-concatenate '(#(1) #(2))) => #(1 2)) ((vector-concatenate '(1)) fails)
  ((vector-append-subvectors (digits) 0 1 (digits) 2 4) => #(1 3 4))
  ((vector-append-subvectors (digits) 0) fails)
  ((vector-empty? '#()) => #t) ((vector-empty? '()) fails)
  ((vector= =) => #t) ((vector= = '#(1) '#(1.0) '#(1)) => #t) ((vector= = '#(1) '#()) => #f)
  ((vector= = 1) fails))

(examples
  ((vector-fold list 0 '#(1 2)) => ((0 1) 2)) ((vector-fold list 0 '#(1 2) '#(a)) => (0 1 a))
  ((vector-fold-right list 0 '#(1 2)) => ((0 2) 1)) ((vector-fold + 0 '()) fails)
  ((after (v (digits)) (vector-map! * v v)) => #(1 4 9 16)) ((vector-map! 1 (digits)) fails)
  ((vector-count odd? (digits)) => 2) ((vector-count < (digits) '#(2 2)) => 1)
  ((vector-cumulate + 0 (digits)) => #(1 3 6 10)) ((vector-cumulate + 0 1) fails)
  ((vector-index even? (digits)) => 1) ((vector-index zero? (digits)) => #f)
  ((vector-index-right odd? (digits)) => 2) ((vector-skip odd? (digits)) => 1)
  ((vector-skip-right even? (digits)) => 2) ((vector-skip-right even? '#()) => #f)
  ((map (lambda (x) (vector-binary-search (digits) x -)) '(0 1 3 4 5)) => (#f 0 2 3 #f))
  ((vector-binary-search (digits) 1 <) fails)
  ((vector-any odd? '#()) => #f) ((vector-any memv '#(1 2) '#(() (2))) => (2))
  ((vector-every odd? '#()) => #t) ((vector-every - (digits)) => -4) ((vector-every odd? (digits)) => #f)
  ((vector-partition even? (digits)) => #(2 4 1 3) 2) ((vector-partition even? 1) fails))

(examples
  ((after (v (digits)) (vector-swap! v 0 3)) => #(4 2 3 1)) ((vector-swap! (digits) 0 4) fails)
  ((after (v (digits)) (vector-reverse! v 0 3)) => #(3 2 1 4)) ((vector-reverse! (digits) 3 2) fails)
  ((after (v (digits)) (vector-reverse-copy! v 1 v 0 3)) => #(1 3 2 1))
  ((vector-reverse-copy! (digits) 1 (digits)) fails)
  ((reverse-vector->list (digits) 1 3) => (3 2)) ((reverse-vector->list 1) fails)
  ((reverse-list->vector '(1 2)) => #(2 1)) ((reverse-list->vector 1) fails))

(finish)
