;; Running an automaton.
;;
;; A thread is a state, the position at which its match began, and its marks: a list of slots with
;; their positions, the latest first. The threads at one position stand in a vector, three elements
;; each, by priority. `reached` keeps a second thread out of a state that a better one has reached.

(define (make-threads automaton) (make-vector (* 3 (automaton-size automaton)) #f))

;; Adds the threads that follow from `state` without reading, and returns where the vector now ends.
(define (add-threads! threads end reached scan i state origin marks)
  (let follow ((state state) (marks marks) (end end))
    (cond ((eq? (vector-ref reached (state-number state)) i) end)
          (else
           (vector-set! reached (state-number state) i)
           (case (state-kind state)
             ((take accept)
              (vector-set! threads end state)
              (vector-set! threads (+ end 1) origin)
              (vector-set! threads (+ end 2) marks)
              (+ end 3))
             ((fork) (follow (state-operand state) marks (follow (state-next state) marks end)))
             ((mark) (follow (state-next state) (cons (cons (state-operand state) i) marks) end))
             (else (if ((state-operand state) scan i)
                       (follow (state-next state) marks end)
                       end)))))))

(define (skip-to-candidate automaton scan i)
  (let ((candidates (automaton-first-characters automaton))
        (text (scan-text scan))
        (end (scan-end scan)))
    (let loop ((i i))
      (if (and candidates (< i end) (not (char-set-has? candidates (string-ref text i))))
          (loop (+ i 1))
          i))))

;; The marks of the leftmost match from `from` on, or #f. With `whole?` it must cover the rest of
;; the scan. Otherwise it is the `longest?`, or else the one of the highest priority.
(define (find-match automaton scan from whole? longest?)
  (let ((entry (automaton-entry automaton)) (reached (make-vector (automaton-size automaton) #f)))
    (let next-position ((i from) (threads (make-threads automaton)) (end 0)
                        (spare (make-threads automaton)) (best-start #f) (best-end #f) (best '()))
      (let* ((starts? (and (not best-start) (or (not whole?) (= i from))))
             (i (if (and starts? (not whole?) (= end 0)) (skip-to-candidate automaton scan i) i))
             (end (if starts? (add-threads! threads end reached scan i entry i '()) end))
             (c (char-after scan i)))
        (let next-thread ((k 0) (filled 0) (best-start best-start) (best-end best-end) (best best))
          (let ((state (and (< k end) (vector-ref threads k)))
                (origin (and (< k end) (vector-ref threads (+ k 1)))))
            (cond ((or (not state) (and best-start (> origin best-start)))
                   (if (and c (or (> filled 0) (not (or best-start whole?))))
                       (next-position (+ i 1) spare filled threads best-start best-end best)
                       (and best-start `((0 . ,best-start) (1 . ,best-end) . ,best))))
                  ((eq? (state-kind state) 'take)
                   (next-thread (+ k 3)
                                (if (and c (char-set-has? (state-operand state) c))
                                    (add-threads! spare filled reached scan (+ i 1)
                                                  (state-next state)
                                                  origin (vector-ref threads (+ k 2)))
                                    filled)
                                best-start best-end best))
                  ((and whole? c) (next-thread (+ k 3) filled best-start best-end best))
                  (else (next-thread (if longest? (+ k 3) end) filled origin i
                                     (vector-ref threads (+ k 2)))))))))))

;; Calls `note!` with each position at which some match ends.
(define (note-all-ends automaton scan backward? note!)
  (let ((reached (make-vector (automaton-size automaton) #f)))
    (let next-position ((i (if backward? (scan-end scan) (scan-start scan)))
                        (threads (make-threads automaton)) (end 0) (spare (make-threads automaton)))
      (let ((end (add-threads! threads end reached scan i (automaton-entry automaton) i '()))
            (c (if backward? (char-before scan i) (char-after scan i)))
            (next (if backward? (- i 1) (+ i 1))))
        (do ((k 0 (+ k 3))
             (filled 0 (let ((state (vector-ref threads k)))
                         (cond ((eq? (state-kind state) 'accept) (note! i) filled)
                               ((and c (char-set-has? (state-operand state) c))
                                (add-threads! spare filled reached scan next (state-next state) i
                                              '()))
                               (else filled)))))
            ((= k end) (when c (next-position next spare filled threads))))))))
