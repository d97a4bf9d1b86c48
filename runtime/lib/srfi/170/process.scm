;; The state of this process, users and groups, and the clocks.

(define (umask) (%umask))
(define-call %set-umask! (set-umask! (mask a-count)) ())
(define-call %current-directory (current-directory) ())
(define-call %set-current-directory! (set-current-directory! (name a-string)) (name))
(define-call %nice (nice (increment a-fixnum 1)) ())
(define-call %delete-environment-variable! (delete-environment-variable! (name a-string)) (name))

(define-call %set-environment-variable!
  (set-environment-variable! (name a-string) (value a-string)) (name))

(define (identity-from who i) (list-tail (system-call who () (%process-identity)) i))
(define (pid) (car (identity-from 'pid 0)))
(define (user-uid) (car (identity-from 'user-uid 1)))
(define (user-gid) (car (identity-from 'user-gid 2)))
(define (user-effective-uid) (car (identity-from 'user-effective-uid 3)))
(define (user-effective-gid) (car (identity-from 'user-effective-gid 4)))
(define (user-supplementary-gids) (identity-from 'user-supplementary-gids 5))

(define-record-type <user-info>
  (make-user-info uid gid name home-dir shell full-name)
  user-info?
  (name user-info:name)
  (uid user-info:uid)
  (gid user-info:gid)
  (home-dir user-info:home-dir)
  (shell user-info:shell)
  (full-name user-info:full-name))

(define-record-type <group-info>
  (make-group-info gid name)
  group-info?
  (name group-info:name)
  (gid group-info:gid))

(define (account-key? x) (or (string? x) (count? x)))
(define-check an-account-key account-key? "a name or a number")
(define-check a-user-info user-info? "a record from user-info")

(define (account make entry) (and entry (apply make (append (car entry) (cdr entry)))))

(define-procedure (user-info (key an-account-key))
  (account make-user-info (system-call 'user-info (key) (%user-info key))))

(define-procedure (group-info (key an-account-key))
  (account make-group-info (system-call 'group-info (key) (%group-info key))))

(define-procedure (user-info:parsed-full-name (info a-user-info))
  (let ((fields (string-split (user-info:full-name info) ","))
        (name (string-copy (user-info:name info))))
    (when (and (> (string-length name) 0) (char<=? #\a (string-ref name 0) #\z))
      (string-set! name 0 (char-upcase (string-ref name 0))))
    (if (null? fields)
        (list "")
        (cons (string-join (string-split (car fields) "&") name) (cdr fields)))))

(define (posix-time) (read-clock 'time-utc))
(define (monotonic-time) (read-clock 'time-monotonic))
