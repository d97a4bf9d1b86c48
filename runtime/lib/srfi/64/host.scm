;; Under `junco test`, the command counts the results, and failures are shown with their places.

(define (hosted?) (%request 'is-testing))

;; A suite may try a runner of its own on tests that are meant to fail. Only the results of the
;; outermost runner count: the first that is used, or one that `test-begin` made.
(define outermost-runner #f)

(define (note-runner! runner)
  (when (or (not outermost-runner) (automatic? runner)) (set! outermost-runner runner)))

;; The place of the test, if it has failed and the command wants to know.
(define (tell-host runner kind)
  (note-runner! runner)
  (and (eq? runner outermost-runner) (%request 'test-result kind)))
