;; Writes data over several lines, laid out as Scheme code usually is.
(define-library (junco internal pretty)
  (export write-pretty)
  (import (junco primitives) (scheme base))
  (begin
    (define line-width 79)

    ;; Past this column nothing is broken any more, so that deep data stays linear in size.
    (define deepest-indent 60)

    ;; These forms keep their first operand beside them, and indent the rest by two.
    (define forms-with-bodies
      '(define define-syntax define-record-type define-values define-library lambda let let* letrec
        letrec* let-values let*-values let-syntax when unless do case parameterize guard
        syntax-rules match))

    (define (written datum)
      (let ((port (open-output-string)))
        (%write datum port)
        (get-output-string port)))

    ;; What is left of `room` once each pair and atom has taken one. It is negative if they do not
    ;; fit.
    (define (room-after datum room)
      (cond ((< room 0) room)
            ((pair? datum) (room-after (cdr datum) (room-after (car datum) (- room 1))))
            ((vector? datum) (room-after (vector->list datum) (- room 1)))
            (else room)))

    ;; The datum on one line, or #f if that would pass the margin.
    (define (fitted datum column)
      (let ((room (- line-width column)))
        (and (>= (room-after datum room) 0)
             (let ((text (written datum))) (and (<= (string-length text) room) text)))))

    (define (compound? x) (or (pair? x) (and (vector? x) (> (vector-length x) 0))))

    ;; Each of these starts at `column`, and returns the column at which it ends.
    (define (emit text column port)
      (write-string text port)
      (+ column (string-length text)))

    (define (new-line column port)
      (newline port)
      (emit (make-string column #\space) 0 port))

    (define (lay-out datum column port)
      (cond ((or (not (compound? datum)) (> column deepest-indent))
             (emit (written datum) column port))
            ((fitted datum column) => (lambda (text) (emit text column port)))
            ((vector? datum) (lay-out-list (vector->list datum) (emit "#" column port) port))
            (else (lay-out-list datum column port))))

    (define (lay-out-list items start port)
      (let* ((head (car items))
             (rest (cdr items))
             (column (lay-out head (emit "(" start port) port)))
        (cond ((not (and (symbol? head) (pair? rest)))
               (lay-out-rest rest (not (compound? head)) (+ start 1) column port))
              ((memq head forms-with-bodies)
               (let beside ((rest rest) (column column))
                 (let ((column (lay-out (car rest) (emit " " column port) port)))
                   (if (and (eq? head 'let) (symbol? (car rest)) (pair? (cdr rest)))
                       (beside (cdr rest) column)
                       (lay-out-rest (cdr rest) #f (+ start 2) column port)))))
              ((> (- column start) 12) (lay-out-rest rest #f (+ start 2) column port))
              (else (lay-out-rest (cdr rest) (not (compound? (car rest))) (+ column 1)
                                  (lay-out (car rest) (emit " " column port) port) port)))))

    ;; An atom may share the line of an atom before it.
    (define (lay-out-rest items after-atom? indent column port)
      (cond ((null? items) (emit ")" column port))
            ((pair? items)
             (let* ((atom? (not (compound? (car items))))
                    (column (if (and atom? after-atom? (fitted (car items) (+ column 2)))
                                (emit " " column port)
                                (new-line indent port))))
               (lay-out-rest (cdr items) atom? indent (lay-out (car items) column port) port)))
            (else (emit ")" (lay-out items (emit ". " (new-line indent port) port) port) port))))

    ;; A datum with more pairs than its text has characters is circular, and needs `write`'s labels.
    (define (write-pretty datum port)
      (let ((text (written datum)))
        (if (< (room-after datum (string-length text)) 0)
            (write-string text port)
            (lay-out datum 0 port))
        (newline port)))))
