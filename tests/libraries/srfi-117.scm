(import (scheme base) (srfi 117) (support examples))

(define contents list-queue-list)
(define (abc) (list-queue 'a 'b 'c))

;; Adding at the back shows whether the queue still knows its last pair.
(define (extended queue) (list-queue-add-back! queue 'z) (contents queue))
(define-syntax changed
  (syntax-rules () ((_ q effect ...) (extended (after (q (abc)) (begin effect ...))))))

(examples
  ((list-queue? (abc)) => #t) ((list-queue-empty? (make-list-queue '())) => #t)
 ((make-list-queue 1) fails)
  ((list (list-queue-front (abc)) (list-queue-back (abc))) => (a c))
 ((list-queue-front (list-queue)) fails)
  ((list-queue-first-last (abc)) => (a b c) (c))
 ((changed q (extended (list-queue-copy q))) => (a b c z))
  ((extended (list-queue-unfold null? car cdr '(1 2) (list-queue 3))) => (1 2 3 z))
  ((extended (list-queue-unfold-right null? car cdr '(1 2))) => (2 1 z))
  ((changed q (list-queue-add-front! q (list-queue-remove-back! q))) => (c a b z))
  ((changed q (list-queue-remove-all! q) (list-queue-add-front! q 1) (list-queue-remove-front! q))
   => (z))
  ((changed q (list-queue-set-list! q (list 1))) => (1 z))
  ((extended (list-queue-append (abc) (list-queue) (list-queue 1))) => (a b c 1 z))
  ((extended (list-queue-append! (list-queue) (abc) (list-queue))) => (a b c z))
  ((extended (list-queue-concatenate '())) => (z))
 ((contents (list-queue-map list (abc))) => ((a) (b) (c)))
  ((changed q (list-queue-map! list q)) => ((a) (b) (c) z))
  ((changed q (list-queue-for-each (lambda (x) (list-queue-add-front! q x)) (list-queue 1 2)))
   => (2 1 a b c z)))

(finish)
