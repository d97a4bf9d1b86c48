;; A command-line tool: what fills a folder, by kind of file.
;;
;;     junco examples/disk-usage.scm [--json] [FOLDER]
;;
;; With no folder it makes a small one to measure.
(import (scheme base) (scheme file) (scheme process-context) (junco match) (srfi 48) (srfi 69)
        (srfi 115) (srfi 132) (srfi 170) (srfi 180))

(define (extension name)
  (match (regexp-search '(: any "." ($ (+ alnum)) eos) name)
    (#f "other")
    (found (regexp-match-submatch found 1))))

(define (add-sizes! totals folder)
  (for-each (lambda (name)
              (let* ((path (string-append folder "/" name)) (info (file-info path #f)))
                (if (file-info-directory? info)
                    (add-sizes! totals path)
                    (hash-table-update!/default totals (string->symbol (extension name))
                                                (lambda (sum) (+ sum (file-info:size info))) 0))))
            (directory-files folder #t)))

;; Each extension with its bytes, the most first.
(define (usage folder)
  (let ((totals (make-hash-table)))
    (add-sizes! totals folder)
    (list-sort (lambda (a b) (> (cdr a) (cdr b))) (hash-table->alist totals))))

(define (print-table rows)
  (for-each (match-lambda ((kind . bytes) (format #t "~8a~10,2f KiB~%" kind (/ bytes 1024)))) rows))

(define (print-json rows)
  (json-write rows)
  (newline))

(define (usage-of-sample)
  (let* ((folder (call-with-temporary-filename (lambda (name) (create-directory name) name)))
         (paths (map (lambda (name) (string-append folder "/" name))
                     '("a.scm" "b.scm" "notes.md"))))
    (for-each (lambda (path size)
                (call-with-output-file path (lambda (port) (write-string (make-string size) port))))
              paths '(3000 1500 700))
    (let ((rows (usage folder)))
      (for-each delete-file paths)
      (delete-directory folder)
      rows)))

(define (complain message . objects)
  (format (current-error-port) "disk-usage: ~?~%" message objects)
  (exit 2))

(guard (e ((posix-error? e)
           (complain "~a: ~a" (car (error-object-irritants e)) (posix-error-message e))))
  (match (cdr (command-line))
    (() (print-table (usage-of-sample)))
    (("--json") (print-json (usage-of-sample)))
    (("--json" folder) (print-json (usage folder)))
    ((folder) (print-table (usage folder)))
    (_ (complain "expected [--json] [FOLDER]"))))
