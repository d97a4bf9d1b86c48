(import (scheme base) (srfi 95) (support examples))

(examples
  ((sort '((1 a) (0 b) (1 c)) < car) => ((0 b) (1 a) (1 c))) ((sort #(2 3 1) >) => #(3 2 1))
  ((sort "cab" char<?) => "abc") ((sort < '(1)) fails)
  ((after (items (list 3 1 2)) (sort! items <)) => (1 2 3))
  ((after (items (vector 1 2)) (sort! items < -)) => #(2 1))
  ((after (items (string #\b #\a)) (sort! items char<?)) => "ab")
  ((list (sorted? '(1 1 2) <) (sorted? #(1 2) < -) (sorted? "" char<?)) => (#t #f #t))
  ((merge '((1 a) (3 a)) '((1 b) (2 b)) < car) => ((1 a) (1 b) (2 b) (3 a)))
  ((merge! (list 2) (list 1 3) <) => (1 2 3)))

(finish)
