;; All that the contracts inserted by the type checker call.
(define-library (junco internal boundary)
  (export %blame %cast %contract %guard-once (rename mark-original %guard-original)
          %enter-check %leave-check %merge-check %check-in-tail %check-each protect
          %accepts? %record-of? %record-extends? %record-ref
          call-with-values car cdr eq? list not vector
          vector-length vector-ref < = >
          s8vector? u8vector? s16vector? u16vector? s32vector?
          u32vector? s64vector? u64vector? f32vector?
          boolean? box? bytevector? char? eof-object? error-object? exact-integer? f64vector?
          fixnum? flonum? hash-table? inl? input-port? inr? null? number? output-port? pair? port?
          procedure? promise? real? string? symbol? vector?
          char-set? comparator? set? bag? mapping? hashmap? list-queue? stream? regexp?
          regexp-match? time? date? file-info? user-info? group-info? directory? socket?)
  (import (scheme base) (scheme lazy) (srfi 69) (junco base) (junco internal contract)
          (except (srfi 4) f64vector?)
          (only (srfi 14) char-set?) (only (srfi 19) time? date?) (only (srfi 41) stream?)
          (only (srfi 106) socket?) (only (srfi 113) set? bag?) (only (srfi 117) list-queue?)
          (only (srfi 115) regexp? regexp-match?) (only (srfi 146) comparator? mapping?)
          (only (srfi 146 hash) hashmap?) (only (srfi 170) file-info? user-info? group-info?)
          (only (junco internal system) directory?)
          (only (junco primitives) %accepts? %blame %guard-mark %record-of? %record-extends? %record-ref
                %set-own-cdr! %values->list f64vector? fixnum? flonum?))
  (begin
    ;; `key` identifies the check, so that it waits for a result only once.
    (define (%merge-check key check thunk)
      (call-merging (list (make-check key #f #f check)) thunk))

    (define (%check-in-tail key check thunk)
      (let ((outer (%enter-check)))
        (if outer
            (let ((result (thunk))) (%leave-check outer) (check result))
            (%merge-check key check thunk))))

    (define (%contract value type check) (check value))

    (define (%check-each check items)
      (when (list? items) (for-each check items))
      items)

    ;; Guards a procedure, unless it has a guard with this key already.
    (define (%guard-once value key wrap)
      (let search ((mark (%guard-mark value)))
        (cond ((not mark) (if (procedure? value) (make-guard value key wrap) value))
              ((eq? (mark-state mark) key) value)
              (else (search (%guard-mark (mark-original mark)))))))

    ;; Checks a whole value against a type. A row of the table is (name test (kind row ...) ...).
    (define (%cast value table place)
      ;; Past this many containers, each is checked once, which ends cycles and tames sharing.
      (define allowance 100000)
      (define verdicts #f)

      ;; #f, or the name of a type and the part that does not have it.
      (define (fault value index)
        (let ((row (vector-ref table index)))
          (cond (((cadr row) value) #f)
                ((null? (cddr row)) (cons (car row) value))
                ((> allowance 0) (set! allowance (- allowance 1)) (fault-in-row value row))
                (else (remembered-fault value row)))))

      (define (remembered-fault value row)
        (unless verdicts (set! verdicts (make-hash-table eq? hash-by-identity)))
        (let* ((known (hash-table-ref/default verdicts value '()))
               (verdict (or (assq row known) (cons row #f))))
          (unless (memq verdict known)
            (hash-table-set! verdicts value (cons verdict known))
            (%set-own-cdr! verdict (fault-in-row value row)))
          (cdr verdict)))

      ;; A part is named only if one alternative alone has the value's shape.
      (define (fault-in-row value row)
        (let try ((alternatives (cddr row)) (faults '()))
          (cond ((pair? alternatives)
                 (let ((found (fault-in-parts value (caar alternatives) (cdar alternatives))))
                   (and found
                        (try (cdr alternatives) (if (pair? found) (cons found faults) faults)))))
                ((and (pair? faults) (null? (cdr faults))) (car faults))
                (else (cons (car row) value)))))

      ;; #t if the value is of another kind.
      (define (fault-in-parts value kind rows)
        (case kind
          ((pair) (or (not (pair? value)) (fault (car value) (car rows)) (fault (cdr value) (cadr rows))))
          ((list) (or (not (list? value)) (null? value) (fault-in-each value (car rows))))
          ((vector) (or (not (vector? value)) (fault-in-each (vector->list value) (car rows))))
          ((box) (or (not (box? value)) (fault (unbox value) (car rows))))
          ((inl) (or (not (inl? value)) (fault (sum-value value) (car rows))))
          ((inr) (or (not (inr? value)) (fault (sum-value value) (car rows))))
          ((hash-table)
           (or (not (hash-table? value))
               (fault-in-each (hash-table-keys value) (car rows))
               (fault-in-each (hash-table-values value) (cadr rows))))
          (else
           (let ((parts (if (procedure? kind) (kind value) (%values->list value))))
             (or (not (and parts (= (length parts) (length rows))))
                 (let next ((parts parts) (rows rows))
                   (and (pair? rows)
                        (or (fault (car parts) (car rows)) (next (cdr parts) (cdr rows))))))))))

      (define (fault-in-each items index)
        (and (pair? items) (or (fault (car items) index) (fault-in-each (cdr items) index))))

      (let ((found (fault value 0)))
        (if found (%blame (cdr found) (car found) place) value)))))
