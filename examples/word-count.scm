;; The commonest words in a file: junco examples/word-count.scm README.md
(import (scheme base) (scheme char) (scheme file) (scheme process-context) (scheme write)
        (srfi 1) (srfi 69) (srfi 132))

(define (count-words port)
  (let ((counts (make-hash-table string=?)))
    (let loop ((letters '()))
      (let ((c (read-char port)))
        (cond ((and (char? c) (char-alphabetic? c)) (loop (cons (char-downcase c) letters)))
              (else (when (pair? letters)
                      (hash-table-update!/default counts (list->string (reverse letters))
                                                  (lambda (n) (+ n 1))
                                                  0))
                    (if (eof-object? c) (hash-table->alist counts) (loop '()))))))))

(define (commoner? a b)
  (or (> (cdr a) (cdr b)) (and (= (cdr a) (cdr b)) (string<? (car a) (car b)))))

(define counts
  (if (pair? (cdr (command-line)))
      (call-with-input-file (cadr (command-line)) count-words)
      (count-words (open-input-string "A list is a pair or the empty list; a pair is two words."))))

(for-each (lambda (entry) (for-each display (list (cdr entry) " " (car entry) "\n")))
          (take (list-sort commoner? counts) (min 5 (length counts))))
