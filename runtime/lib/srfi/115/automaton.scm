;; From a tree to an automaton.

;; By kind, a state does this before it goes on to `next`:
;;
;;   take     reads a character of the set `operand`
;;   fork     also tries the state `operand`, with less priority
;;   mark     notes the position in the slot `operand`: twice a group's number, plus 1 at its end
;;   at       requires the test `operand` of the position
;;   accept   nothing: it has no next state
(define-record-type state
  (make-state kind number operand next)
  state?
  (kind state-kind)
  (number state-number)
  (operand state-operand set-state-operand!)
  (next state-next set-state-next!))

;; `first-characters` holds whatever a match can start with, and is #f if a match may be empty.
(define-record-type automaton
  (make-automaton entry size first-characters)
  automaton?
  (entry automaton-entry)
  (size automaton-size)
  (first-characters automaton-first-characters))

;; A `backward?` automaton reads the text from right to left.
(define (tree->automaton parser tree backward?)
  (define size 0)
  (define (state kind operand next)
    (spend! parser)
    (set! size (+ size 1))
    (make-state kind (- size 1) operand next))
  (define (choose! fork greedy? again done)
    (set-state-next! fork (if greedy? again done))
    (set-state-operand! fork (if greedy? done again))
    fork)
  (define (repetition least most greedy? tree done)
    (define (optional count)
      (do ((count count (- count 1))
           (rest done (choose! (state 'fork #f #f) greedy? (build tree rest) done)))
          ((= count 0) rest)))
    (define (required count rest)
      (do ((count count (- count 1)) (rest rest (build tree rest))) ((= count 0) rest)
        (spend! parser)))
    (if most
        (required least (optional (- most least)))
        (let* ((fork (state 'fork #f #f)) (again (build tree fork)))
          (choose! fork greedy? again done)
          (if (= least 0)
              (choose! (state 'fork #f #f) greedy? again done)
              (required (- least 1) again)))))
  (define (build tree next)
    (if (char-set? tree)
        (state 'take tree next)
        (let ((parts (cdr tree)))
          (case (car tree)
            ((sequence) (if backward? (fold build next parts) (fold-right build next parts)))
            ((either) (reduce-right (lambda (first rest) (state 'fork rest first)) #f
                                    (map (lambda (part) (build part next)) parts)))
            ((repeat) (apply repetition (append parts (list next))))
            ((group) (let ((slot (* 2 (car parts))))
                       (state 'mark slot (build (cadr parts) (state 'mark (+ slot 1) next)))))
            ((at) (state 'at (car parts) next))
            ((look) (let ((ahead? (first parts)))
                      (state 'at (look-test (tree->automaton parser (third parts) ahead?) ahead?
                                            (second parts))
                             next)))))))
  (let ((entry (build tree (state 'accept #f #f))))
    (make-automaton entry size (first-characters entry size))))

(define (first-characters entry size)
  (let ((seen (make-vector size #f)))
    (let visit ((state entry) (set char-set:empty))
      (cond ((or (not set) (vector-ref seen (state-number state))) set)
            (else (vector-set! seen (state-number state) #t)
                  (case (state-kind state)
                    ((accept) #f)
                    ((take) (set-or set (state-operand state)))
                    ((fork) (visit (state-operand state) (visit (state-next state) set)))
                    (else (visit (state-next state) set))))))))
