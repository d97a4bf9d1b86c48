;; A handler of two parameters can resume the throw, as often as it likes.
;; Here each throw is a coin, and the handler adds up both of its sides.
(define (coin) (throw unit))

(define-desugar-rule (count-ways test)
  (try (if test 1 0)
   catch (λ (request resume) (+ (resume 0) (resume 1)))))

;; In how many ways do four coins show two heads?
(count-ways (= (+ (coin) (coin) (coin) (coin)) 2))
