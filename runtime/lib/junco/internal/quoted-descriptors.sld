;; A macro may quote a record's descriptor, which exists only in the VM that runs transformers. That
;; VM writes a recipe for it, from which the program makes its own. The uid makes them all one type.
(define-library (junco internal quoted-descriptors)
  (export descriptor->recipe recipe->descriptor)
  (import (scheme base) (rnrs records inspection)
          (only (junco internal rnrs records)
                make-record-type-descriptor make-record-constructor-descriptor
                record-type-descriptor? rcd? rcd-rtd has-protocol?))
  (begin
    (define (field-specifiers rtd)
      (let* ((names (record-type-field-names rtd)) (fields (vector-copy names)))
        (do ((k 0 (+ k 1))) ((= k (vector-length names)) fields)
          (vector-set! fields k (list (if (record-field-mutable? rtd k) 'mutable 'immutable)
                                      (vector-ref names k))))))

    ;; The type and then each ancestor, or #f if one of them is generative.
    (define (lineage rtd)
      (if rtd
          (let ((ancestors (lineage (record-type-parent rtd))))
            (and ancestors
                 (record-type-uid rtd)
                 (cons (list (record-type-name rtd) (record-type-uid rtd) (record-type-sealed? rtd)
                             (record-type-opaque? rtd) (field-specifiers rtd))
                       ancestors)))
          '()))

    ;; #f if there is none.
    (define (descriptor->recipe x)
      (define (recipe kind rtd) (let ((types (lineage rtd))) (and types (cons kind types))))
      (cond ((record-type-descriptor? x) (recipe 'type x))
            ((and (rcd? x) (not (has-protocol? x))) (recipe 'constructor (rcd-rtd x)))
            (else #f)))

    (define (recipe->descriptor recipe)
      (let ((rtd (let make ((types (cdr recipe)))
                   (and (pair? types)
                        (apply make-record-type-descriptor (caar types) (make (cdr types))
                               (cdar types))))))
        (if (eq? (car recipe) 'type) rtd (make-record-constructor-descriptor rtd #f #f))))))
