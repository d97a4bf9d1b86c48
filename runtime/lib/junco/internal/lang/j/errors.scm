;;; The report of an error that nothing catches, with its values and names as j writes them.

(define (report raised)
  (set-outermost-handler! #f)
  (let ((message (error-object-message raised)) (irritants (error-object-irritants raised)))
    (cond ((contract-violation? raised)
           (error (violation-message message (contract-violation-given raised))))
          ;; The host knows this one, and suggests a name.
          ((equal? message "unbound variable:") (raise raised))
          (else (error (apply string-append (respelt message) (map shown irritants)))))))

(define (shown value)
  (string-append " " (printed print-value value)))

(define (violation-message message given)
  (rewrite-parts message (lambda (c) (char=? c #\newline))
                 (lambda (line)
                   (cond ((starts-with? "given:" line) (string-append "given:" (shown given)))
                         ((starts-with? "blaming:" line) line)
                         (else (respelt line))))))

;; The names that Scheme's side of the runtime has for j's procedures and constants.
(define (respelt text)
  (rewrite-parts text (lambda (c) (memv c '(#\space #\( #\))))
                 (lambda (word)
                   (cond ((starts-with? "j:" word) (string-copy word 2))
                         ((assoc word '(("#t" . "true") ("#f" . "false")
                                        ("procedure?" . "function?") ("procedure?:" . "function?:")))
                          => cdr)
                         (else word)))))

(define (starts-with? prefix text)
  (and (< (string-length prefix) (string-length text))
       (string=? prefix (substring text 0 (string-length prefix)))))

;; Rewrites each run of characters between separators.
(define (rewrite-parts text separator? rewrite)
  (let ((port (open-output-string)) (length (string-length text)))
    (let next ((start 0) (end 0))
      (cond ((= end length)
             (write-string (rewrite (substring text start end)) port)
             (get-output-string port))
            ((separator? (string-ref text end))
             (write-string (rewrite (substring text start end)) port)
             (write-char (string-ref text end) port)
             (next (+ end 1) (+ end 1)))
            (else (next start (+ end 1)))))))
