;; Tests of a position in the text.

;; A scan is a stretch of text under search. Its tables answer, for every position, the tests that
;; look far around them. Each is made in one pass when first needed.
(define-record-type scan
  (make-scan text start end tables)
  scan?
  (text scan-text)
  (start scan-start)
  (end scan-end)
  (tables scan-tables set-scan-tables!))

(define (char-before scan i) (and (> i (scan-start scan)) (string-ref (scan-text scan) (- i 1))))
(define (char-after scan i) (and (< i (scan-end scan)) (string-ref (scan-text scan) i)))

(define (at-start? scan i) (= i (scan-start scan)))
(define (at-end? scan i) (= i (scan-end scan)))

(define (within-line-end? scan i)
  (and (eqv? (char-before scan i) #\return) (eqv? (char-after scan i) #\newline)))

(define (at-line-edge? c scan i)
  (and (memv c '(#f #\newline #\return)) (not (within-line-end? scan i))))

(define (at-line-start? scan i) (at-line-edge? (char-before scan i) scan i))
(define (at-line-end? scan i) (at-line-edge? (char-after scan i) scan i))

(define (word-edge-test class holds?)
  (define (in-word? c) (and c (char-set-has? class c)))
  (lambda (scan i) (holds? (in-word? (char-before scan i)) (in-word? (char-after scan i)))))

;; `fill` is given a procedure to call with each position at which the test holds.
(define (tabulated? scan key fill i)
  (let ((table (cond ((assq key (scan-tables scan)) => cdr)
                     (else
                      (let ((table (make-bytevector (- (scan-end scan) (scan-start scan) -1) 0)))
                        (fill (lambda (i) (bytevector-u8-set! table (- i (scan-start scan)) 1)))
                        (set-scan-tables! scan (alist-cons key table (scan-tables scan)))
                        table)))))
    (eq? 1 (bytevector-u8-ref table (- i (scan-start scan))))))

;; A match lies ahead of each position at which one ends when the text is read backward.
(define (look-test automaton ahead? wanted)
  (lambda (scan i)
    (eq? wanted
         (tabulated? scan automaton (lambda (note!) (note-all-ends automaton scan ahead? note!))
                     i))))

(define marks (unicode-class 'mark))

;; The classes of Unicode's rules for grapheme clusters, with general categories standing in for
;; its tables of extenders and pictographs.
(define (grapheme-class c)
  (let ((code (char->integer c)))
    (cond ((< code #x300) (if (char-set-has? char-set:iso-control c) 'control 'other))
          ((= code #x200D) 'joiner)
          ((or (char-set-has? marks c) (= code #x200C) (<= #x1F3FB code #x1F3FF)
               (<= #xE0020 code #xE007F))
           'extender)
          ((or (<= #x1100 code #x115F) (<= #xA960 code #xA97C)) 'l)
          ((or (<= #x1160 code #x11A7) (<= #xD7B0 code #xD7C6)) 'v)
          ((or (<= #x11A8 code #x11FF) (<= #xD7CB code #xD7FB)) 't)
          ((<= #xAC00 code #xD7A3) (if (= 0 (remainder (- code #xAC00) 28)) 'lv 'lvt))
          ((<= #x1F1E6 code #x1F1FF) 'regional)
          ((char-set-has? char-set:symbol c) 'pictograph)
          (else 'other))))

(define (joins? before after)
  (cond ((eq? before 'control) #f)
        ((memq after '(extender joiner)) #t)
        (else (memq after (case before
                            ((l) '(l v lv lvt))
                            ((v lv) '(v t))
                            ((t lvt) '(t))
                            ((regional) '(regional))
                            ((joiner) '(pictograph))
                            (else '()))))))

(define (within-grapheme? scan i)
  (define (fill note!)
    (let loop ((i (scan-start scan)) (before 'control))
      (when (< i (scan-end scan))
        (let* ((class (grapheme-class (char-after scan i)))
               (joined? (or (joins? before class) (within-line-end? scan i))))
          (when joined? (note! i))
          ;; A flag is two regional indicators, and no more.
          (loop (+ i 1) (if (and joined? (eq? class 'regional)) 'other class))))))
  (tabulated? scan 'graphemes fill i))

(define (between-graphemes? scan i) (not (within-grapheme? scan i)))
