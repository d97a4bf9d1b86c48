;; Tools for writing string procedures: optional bounds, and searching text that comes in pieces.

;; An error names the client procedure, if that has a name.
(define (client-name client otherwise)
  (cond ((symbol? client) client)
        ((and (procedure? client) (%procedure-name client)))
        (else otherwise)))

(define (parse-bounds who s arguments)
  (a-string who s)
  (a-list who arguments)
  (let* ((start (if (pair? arguments) (car arguments) 0))
         (rest (if (pair? arguments) (cdr arguments) '()))
         (end (if (pair? rest) (car rest) (string-length s))))
    (check-substring who s start end)
    (values (if (pair? rest) (cdr rest) '()) start end)))

(define (string-parse-start+end client s arguments)
  (parse-bounds (client-name client 'string-parse-start+end) s arguments))

(define (string-parse-final-start+end client s arguments)
  (let*-values (((who) (client-name client 'string-parse-final-start+end))
                ((rest start end) (parse-bounds who s arguments)))
    (when (pair? rest) (%fail who "nothing after the start and the end" (car rest)))
    (values start end)))

(define-syntax let-string-start+end
  (syntax-rules ()
    ((_ (start end) client s arguments . body)
     (let-values (((start end) (string-parse-final-start+end client s arguments))) . body))
    ((_ (start end rest) client s arguments . body)
     (let-values (((rest start end) (string-parse-start+end client s arguments))) . body))))

(define (check-substring-spec client s start end)
  (check-substring (client-name client 'check-substring-spec) s start end))

(define (substring-spec-ok? s start end)
  (and (string? s) (fixnum? start) (fixnum? end) (<= 0 start end (string-length s))))

(define-procedure (make-kmp-restart-vector s (same? a-procedure char=?) (range s start end))
  (restart-vector same? s start end))

;; Each restart must lead back, or a search would not end.
(define (checked-step who same? pattern start restarts matched c)
  (let retreat ((matched matched))
    (if (same? c (string-ref pattern (+ start matched)))
        (+ matched 1)
        (let ((restart (vector-ref restarts matched)))
          (unless (and (fixnum? restart) (< -2 restart matched))
            (%fail who "a vector from make-kmp-restart-vector" restarts))
          (if (< restart 0) 0 (retreat restart))))))

(define (check-search-state who pattern start restarts matched)
  (check-substring who pattern start (+ start (vector-length restarts)))
  (unless (< matched (vector-length restarts)) (%fail who "an index within the pattern" matched)))

(define-procedure (kmp-step pattern (restarts a-vector) (c a-char) (matched a-count)
                            (same? a-procedure) (start a-count))
  (check-search-state 'kmp-step pattern start restarts matched)
  (checked-step 'kmp-step same? pattern start restarts matched c))

(define-procedure (string-kmp-partial-search pattern (restarts a-vector) s (matched a-count)
                                             (same? a-procedure char=?) (p-start a-count 0)
                                             (range s start end))
  (check-search-state 'string-kmp-partial-search pattern p-start restarts matched)
  (let loop ((i start) (matched matched))
    (cond ((= matched (vector-length restarts)) (- i))
          ((= i end) matched)
          (else (loop (+ i 1)
                      (checked-step 'string-kmp-partial-search same? pattern p-start restarts
                                    matched (string-ref s i)))))))
