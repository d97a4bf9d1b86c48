;; Queues that are lists with a pointer to their last pair.
(define-library (srfi 117)
  (export make-list-queue list-queue list-queue-copy list-queue-unfold list-queue-unfold-right
          list-queue? list-queue-empty? list-queue-front list-queue-back list-queue-list
          list-queue-first-last list-queue-add-front! list-queue-add-back! list-queue-remove-front!
          list-queue-remove-back! list-queue-remove-all! list-queue-set-list! list-queue-append
          list-queue-append! list-queue-concatenate list-queue-map list-queue-map!
          list-queue-for-each)
  (import (junco primitives) (scheme base) (only (srfi 1) append-map last-pair map!)
          (junco internal procedures))
  (begin
    ;; Both are () in an empty queue.
    (define-record-type list-queue
      (new-queue list %last)
      list-queue?
      (list first-of set-first!)
      (%last last-of set-last!))

    (define-check a-queue list-queue? "a list queue")

    (define (filled? x) (and (list-queue? x) (pair? (first-of x))))
    (define-check a-filled-queue filled? "a list queue that is not empty")

    (define (end-of who items)
      (a-list who items)
      (if (null? items) items (last-pair items)))

    (define (fill! who queue items last)
      (unless (if (pair? items) (pair? last) (and (null? items) (null? last)))
        (%fail who "a list and its last pair" items))
      (set-first! queue items)
      (set-last! queue last))

    (define-procedure (make-list-queue items (last anything (end-of 'make-list-queue items)))
      (let ((queue (new-queue '() '())))
        (fill! 'make-list-queue queue items last)
        queue))

    (define-procedure (list-queue-set-list! (queue a-queue) items
                                            (last anything (end-of 'list-queue-set-list! items)))
      (fill! 'list-queue-set-list! queue items last))

    (define (list-queue . items) (make-list-queue items))
    (define-procedure (list-queue-copy (queue a-queue))
      (make-list-queue (list-copy (first-of queue))))

    ;; The first seed's element is added last, so that it ends up outermost.
    (define (unfold-into! add! stop? element next seed queue)
      (do ((seed seed (next seed)) (items '() (cons (element seed) items)))
          ((stop? seed) (for-each (lambda (x) (add! queue x)) items) queue)))

    (define-procedure (list-queue-unfold (stop? a-procedure) (element a-procedure)
                                         (next a-procedure) seed (queue a-queue (list-queue)))
      (unfold-into! list-queue-add-front! stop? element next seed queue))

    (define-procedure (list-queue-unfold-right (stop? a-procedure) (element a-procedure)
                                               (next a-procedure) seed (queue a-queue (list-queue)))
      (unfold-into! list-queue-add-back! stop? element next seed queue))

    (define-procedure (list-queue-empty? (queue a-queue)) (null? (first-of queue)))
    (define-procedure (list-queue-front (queue a-filled-queue)) (car (first-of queue)))
    (define-procedure (list-queue-back (queue a-filled-queue)) (car (last-of queue)))
    (define-procedure (list-queue-list (queue a-queue)) (first-of queue))

    (define-procedure (list-queue-first-last (queue a-queue))
      (values (first-of queue) (last-of queue)))

    (define-procedure (list-queue-add-front! (queue a-queue) x)
      (let ((pair (cons x (first-of queue))))
        (when (null? (cdr pair)) (set-last! queue pair))
        (set-first! queue pair)))

    (define (attach! queue first last)
      (if (null? (first-of queue)) (set-first! queue first) (set-cdr! (last-of queue) first))
      (set-last! queue last))

    (define-procedure (list-queue-add-back! (queue a-queue) x)
      (let ((pair (list x))) (attach! queue pair pair)))

    (define-procedure (list-queue-remove-front! (queue a-filled-queue))
      (let ((pair (first-of queue)))
        (set-first! queue (cdr pair))
        (when (null? (cdr pair)) (set-last! queue '()))
        (car pair)))

    (define-procedure (list-queue-remove-back! (queue a-filled-queue))
      (let ((count (%list-length 'list-queue-remove-back! (first-of queue))))
        (if (= count 1)
            (list-queue-remove-front! queue)
            (let* ((before (list-tail (first-of queue) (- count 2))) (x (cadr before)))
              (set-cdr! before '())
              (set-last! queue before)
              x))))

    (define-procedure (list-queue-remove-all! (queue a-queue))
      (let ((items (first-of queue)))
        (list-queue-set-list! queue '())
        items))

    (define (copy-all who queues)
      (check-each who a-queue queues)
      (make-list-queue (append-map (lambda (queue) (list-copy (first-of queue))) queues)))

    (define (list-queue-append . queues) (copy-all 'list-queue-append queues))
    (define (list-queue-concatenate queues) (copy-all 'list-queue-concatenate queues))

    (define (list-queue-append! . queues)
      (check-each 'list-queue-append! a-queue queues)
      (let ((result (if (pair? queues) (car queues) (list-queue))))
        (for-each (lambda (queue)
                    (when (filled? queue) (attach! result (first-of queue) (last-of queue))))
                  (if (pair? queues) (cdr queues) '()))
        result))

    (define-procedure (list-queue-map (change a-procedure) (queue a-queue))
      (make-list-queue (map change (first-of queue))))

    (define-procedure (list-queue-map! (change a-procedure) (queue a-queue))
      (map! change (first-of queue))
      (if #f #f))

    (define-procedure (list-queue-for-each (visit a-procedure) (queue a-queue))
      (for-each visit (first-of queue)))))
