;; The procedures that users call.

;; `%names` has a name or #f for each group. A pattern with no lazy repetition takes the longest
;; match.
(define-record-type <regexp>
  (make-regexp source %automaton %names %longest?)
  regexp?
  (source regexp-source)
  (%automaton regexp-automaton)
  (%names regexp-names)
  (%longest? regexp-longest?))

;; `%bounds` has a start and an end for each group, or #f twice.
(define-record-type <regexp-match>
  (make-match %names %text bounds)
  regexp-match?
  (%names match-names)
  (%text match-text)
  (bounds match-bounds))

(define (copy-sre sre)
  (cond ((pair? sre) (map copy-sre sre)) ((string? sre) (string-copy sre)) (else sre)))

(define (compile sre reject)
  (let* ((parser (make-parser reject largest-pattern '() #f))
         (automaton (tree->automaton parser (parse parser sre '()) #f)))
    (make-regexp (copy-sre sre) automaton (list->vector (cons #f (reverse (parser-names parser))))
                 (not (parser-lazy? parser)))))

;; Programs often give the same SRE in each round of a loop.
(define recent (make-hash-table))

(define (as-regexp who re)
  (cond ((regexp? re) re)
        ((hash-table-ref/default recent re #f))
        (else (let* ((reject (lambda (expected given) (%fail who expected (or given re))))
                     (compiled (compile re reject)))
                (when (>= (hash-table-size recent) 100) (set! recent (make-hash-table)))
                (hash-table-set! recent (regexp-source compiled) compiled)
                compiled))))

(define (regexp re . flags)
  (as-regexp 'regexp (if (any (lambda (flag) (memq flag '(i ci case-insensitive))) flags)
                         `(w/nocase ,re)
                         re)))

(define-syntax rx
  (syntax-rules () ((_ sre ...) (regexp `(: sre ...)))))

(define (valid-sre? x)
  (guard (refusal ((eq? refusal valid-sre?) #f))
    (compile x (lambda (expected given) (raise valid-sre?)))
    #t))

(define (regexp->sre re) (copy-sre (regexp-source (as-regexp 'regexp->sre re))))

(define-procedure (char-set->sre (set a-char-set))
  (let ((bounds (char-set-bounds set)))
    `(/ ,(list->string (map (lambda (i) (integer->char (- (vector-ref bounds i) (remainder i 2))))
                            (iota (vector-length bounds)))))))

(define (next-match re scan from whole?)
  (let ((marks (find-match (regexp-automaton re) scan from whole? (regexp-longest? re))))
    (and marks
         (let ((bounds (make-vector (* 2 (vector-length (regexp-names re))) #f)))
           (for-each (lambda (mark)
                       (unless (vector-ref bounds (car mark))
                         (vector-set! bounds (car mark) (cdr mark))))
                     marks)
           (make-match (regexp-names re) (scan-text scan) bounds)))))

(define (first-match who re s start end whole?)
  (next-match (as-regexp who re) (make-scan s start end '()) start whole?))

(define-procedure (regexp-search re s (range s start end))
  (first-match 'regexp-search re s start end #f))

(define-procedure (regexp-matches re s (range s start end))
  (first-match 'regexp-matches re s start end #t))

(define-procedure (regexp-matches? re s (range s start end))
  (and (first-match 'regexp-matches? re s start end #t) #t))

(define-check a-match regexp-match? "a match")

(define (group-start m i) (vector-ref (match-bounds m) (* 2 i)))
(define (group-end m i) (vector-ref (match-bounds m) (+ (* 2 i) 1)))
(define (group-text m i)
  (and (group-start m i) (substring (match-text m) (group-start m i) (group-end m i))))

;; Of several groups with one name, the first that matched.
(define (group-number who m field)
  (let* ((names (match-names m)) (count (vector-length names)))
    (if (and (count? field) (< field count))
        field
        (let ((named (filter (lambda (i) (and field (eq? field (vector-ref names i))))
                             (iota count))))
          (when (null? named) (%fail who "the number or the name of a submatch" field))
          (or (find (lambda (i) (group-start m i)) named) (car named))))))

(define-procedure (regexp-match-count (m a-match)) (- (vector-length (match-names m)) 1))

(define-procedure (regexp-match-submatch (m a-match) field)
  (group-text m (group-number 'regexp-match-submatch m field)))

(define-procedure (regexp-match-submatch-start (m a-match) field)
  (group-start m (group-number 'regexp-match-submatch-start m field)))

(define-procedure (regexp-match-submatch-end (m a-match) field)
  (group-end m (group-number 'regexp-match-submatch-end m field)))

(define-procedure (regexp-match->list (m a-match))
  (list-tabulate (vector-length (match-names m)) (lambda (i) (group-text m i))))

;; `combine` and `finish` are given where the previous match ended. After an empty match the search
;; moves on by a character, and none starts at the end of the text, unless that is empty.
(define (fold-matches who re s start end combine initial finish)
  (let ((re (as-regexp who re)) (scan (make-scan s start end '())))
    (let loop ((from start) (previous start) (result initial))
      (let ((m (and (or (< from end) (= from start)) (next-match re scan from #f))))
        (if m
            (loop (if (empty-match? m) (+ (group-end m 0) 1) (group-end m 0)) (group-end m 0)
                  (combine previous m result))
            (finish previous result))))))

(define (empty-match? m) (= (group-start m 0) (group-end m 0)))

(define-procedure (regexp-fold re (combine a-procedure) initial s
                               (finish a-procedure (lambda (i m s result) result))
                               (range s start end))
  (fold-matches 'regexp-fold re s start end (lambda (i m result) (combine i m s result)) initial
                (lambda (i result) (finish i #f s result))))

(define (all-matches who re s start end)
  (fold-matches who re s start end (lambda (i m ms) (cons m ms)) '() (lambda (i ms) (reverse ms))))

(define (filled-matches who re s start end) (remove empty-match? (all-matches who re s start end)))

;; The text between the matches, with the strings `(instead m)` in the place of each.
(define (interleave matches instead s start end)
  (let loop ((matches matches) (start start) (parts '()))
    (if (null? matches)
        (reverse (cons (substring s start end) parts))
        (let ((m (car matches)))
          (loop (cdr matches) (group-end m 0)
                (append-reverse (instead m) (cons (substring s start (group-start m 0)) parts)))))))

(define-procedure (regexp-extract re s (range s start end))
  (map (lambda (m) (group-text m 0)) (filled-matches 'regexp-extract re s start end)))

(define-procedure (regexp-split re s (range s start end))
  (interleave (filled-matches 'regexp-split re s start end) (lambda (m) '()) s start end))

(define-procedure (regexp-partition re s (range s start end))
  (let ((parts (interleave (filled-matches 'regexp-partition re s start end)
                           (lambda (m) (list (group-text m 0))) s start end)))
    (if (and (pair? (cdr parts)) (string=? (last parts) "")) (drop-right parts 1) parts)))

;; Beyond the SRFI, a substitution may be a list of them, or a procedure of the match.
(define (substitute who matches substitution s start end)
  (define (piece m part)
    (cond ((string? part) part)
          ((procedure? part) (part m))
          ((eq? part 'pre) (substring s start (group-start m 0)))
          ((eq? part 'post) (substring s (group-end m 0) end))
          (else (or (group-text m (group-number who m part)) ""))))
  (let ((parts (if (list? substitution) substitution (list substitution))))
    (concatenate-strings who (interleave matches
                                         (lambda (m) (map (lambda (part) (piece m part)) parts))
                                         s start end))))

(define-procedure (regexp-replace re (s a-string) substitution (start anything 0) (end anything #f)
                                  (skipped a-count 0))
  (let ((end (or end (string-length s))))
    (check-substring 'regexp-replace s start end)
    (let ((m (if (= skipped 0)
                 (first-match 'regexp-replace re s start end #f)
                 (let ((matches (all-matches 'regexp-replace re s start end)))
                   (and (< skipped (length matches)) (list-ref matches skipped))))))
      (substitute 'regexp-replace (if m (list m) '()) substitution s start end))))

(define-procedure (regexp-replace-all re (s a-string) substitution (start anything 0)
                                      (end anything #f))
  (let ((end (or end (string-length s))))
    (check-substring 'regexp-replace-all s start end)
    (substitute 'regexp-replace-all (all-matches 'regexp-replace-all re s start end) substitution
                s start end)))
