;; The loop that loop.imp, loop.obj and loop.ml are compared with.
(let loop ((i 1000000000) (sum 0))
  (if (> i 0)
      (loop (- i 1) (+ sum i))
      (begin (display sum) (newline))))
