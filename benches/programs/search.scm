;; Indexes generated documents in a hash table of strings, and ranks them for queries.
(import (scheme base) (scheme char) (scheme process-context) (scheme write))

(define size
  (let ((arguments (cdr (command-line))))
    (if (null? arguments) 5500 (string->number (car arguments)))))

(define seed 1)
(define (random-below limit)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed limit))

(define-record-type table
  (new-table buckets count)
  table?
  (buckets table-buckets set-table-buckets!)
  (count table-count set-table-count!))

(define (make-table) (new-table (make-vector 16 '()) 0))

(define (bucket-index buckets key)
  (do ((i 0 (+ i 1))
       (hash 7 (modulo (+ (* hash 31) (char->integer (string-ref key i))) 16777213)))
      ((= i (string-length key)) (modulo hash (vector-length buckets)))))

(define (add-entry! buckets entry)
  (let ((index (bucket-index buckets (car entry))))
    (vector-set! buckets index (cons entry (vector-ref buckets index)))))

(define (table-entry table key)
  (let ((buckets (table-buckets table)))
    (assoc key (vector-ref buckets (bucket-index buckets key)))))

(define (table-update! table key update default)
  (cond ((table-entry table key) => (lambda (entry) (set-cdr! entry (update (cdr entry)))))
        (else
         (when (> (table-count table) (vector-length (table-buckets table)))
           (let ((larger (make-vector (* 2 (table-count table)) '())))
             (vector-for-each
               (lambda (bucket) (for-each (lambda (entry) (add-entry! larger entry)) bucket))
               (table-buckets table))
             (set-table-buckets! table larger)))
         (set-table-count! table (+ (table-count table) 1))
         (add-entry! (table-buckets table) (cons key (update default))))))

(define (merge-sort items before?)
  (define (merge a b)
    (cond ((null? a) b)
          ((null? b) a)
          ((before? (car b) (car a)) (cons (car b) (merge a (cdr b))))
          (else (cons (car a) (merge (cdr a) b)))))
  (let sort ((items items) (count (length items)))
    (case count
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient count 2)))
              (merge (sort items half) (sort (list-tail items half) (- count half))))))))

(define syllables '#("ka" "lo" "Mi" "ren" "to" "sha" "vu" "El" "ing" "or" "da" "que" "bi" "st"))

(define (random-word)
  (do ((left (random-below 4) (- left 1))
       (word "" (string-append word (vector-ref syllables (random-below 14)))))
      ((< left 0) word)))

(define (random-document words)
  (do ((i 0 (+ i 1))
       (parts '() (cons (random-word) (cons (if (= (remainder i 9) 8) ". " " ") parts))))
      ((= i words) (apply string-append parts))))

(define (for-each-word visit text)
  (let ((end (string-length text)))
    (let scan ((start 0) (at 0))
      (cond ((and (< at end) (char-alphabetic? (string-ref text at))) (scan start (+ at 1)))
            (else (when (< start at) (visit (string-downcase (substring text start at))))
                  (when (< at end) (scan (+ at 1) (+ at 1))))))))

;; A word's postings pair each document's number with a count, newest first.
(define index (make-table))

(define (index-document! number text)
  (for-each-word
    (lambda (word)
      (table-update! index word
                     (lambda (postings)
                       (if (and (pair? postings) (= (caar postings) number))
                           (begin (set-cdr! (car postings) (+ (cdar postings) 1)) postings)
                           (cons (cons number 1) postings)))
                     '()))
    text))

(define (intersect a b)
  (cond ((or (null? a) (null? b)) '())
        ((> (caar a) (caar b)) (intersect (cdr a) b))
        ((< (caar a) (caar b)) (intersect a (cdr b)))
        (else (cons (cons (caar a) (* (cdar a) (cdar b))) (intersect (cdr a) (cdr b))))))

(define (best-document query)
  (let ((matches #f))
    (for-each-word (lambda (word)
                     (let ((postings (cond ((table-entry index word) => cdr) (else '()))))
                       (set! matches (if matches (intersect matches postings) postings))))
                   query)
    (let ((ranked (merge-sort matches (lambda (a b) (> (cdr a) (cdr b))))))
      (if (null? ranked) 0 (caar ranked)))))

(do ((number 0 (+ number 1))) ((= number size))
  (index-document! number (random-document 150)))

(let ((words (merge-sort (map car (apply append (vector->list (table-buckets index)))) string<?)))
  (write (list (length words) (list-ref words (quotient (length words) 2))))
  (newline))

(do ((i 0 (+ i 1)) (total 0 (+ total (best-document (random-document 2)))))
    ((= i (quotient size 3)) (write total) (newline)))
