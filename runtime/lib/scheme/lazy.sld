(define-library (scheme lazy)
  (export delay delay-force force make-promise promise?)
  (import (junco primitives) (junco internal syntax))
  (begin
    ;; By state, the content is the value (`done`), a thunk for the value (`delayed`), a thunk for
    ;; another promise (`chained`), or the promise that has taken over this one's work (`moved`).
    (define-record-type promise
      (new-promise %state %content)
      promise?
      (%state state set-state!)
      (%content content set-content!))

    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (new-promise 'delayed (lambda () expression)))
        ((_ . other) (syntax-error "delay: expected one expression"))))

    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (new-promise 'chained (lambda () expression)))
        ((_ . other) (syntax-error "delay-force: expected one expression"))))

    (define (make-promise value)
      (if (promise? value) value (new-promise 'done value)))

    (define (update! p new-state new-content)
      (set-state! p new-state)
      (set-content! p new-content))

    (define (owner p)
      (let follow ((p p))
        (if (eq? (state p) 'moved) (follow (content p)) p)))

    (define (force p)
      (cond ((not (promise? p)) p)
            ((eq? (state p) 'done) (content p))
            (else (resolve p))))

    ;; A thunk may force its own promise, and then the first value to arrive stands. The promise
    ;; takes over each link of a chain in turn, so the chain needs no space.
    (define (resolve p)
      (let loop ((p (owner p)))
        (if (eq? (state p) 'done)
            (content p)
            (let* ((chained? (eq? (state p) 'chained))
                   (result ((content p)))
                   (p (owner p)))
              (cond ((eq? (state p) 'done))
                    ((not chained?) (update! p 'done result))
                    ((promise? result)
                     (let ((link (owner result)))
                       (update! p (state link) (content link))
                       (unless (or (eq? link p) (eq? (state link) 'done)) (update! link 'moved p))))
                    (else (%fail 'delay-force "a promise" result)))
              (loop p)))))))
