;; 11 under lexical scope. With `junco trace --machine cek --scope dynamic`, f sees the z of g.
(let* ([z 1]
       [f (λ (x) (+ x z))]
       [g (λ (z) (f 10))])
  (g 2))
