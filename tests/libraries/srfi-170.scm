;; Runs in an empty folder.
(import (scheme base) (scheme file) (scheme process-context) (srfi 13) (srfi 19) (srfi 158)
        (srfi 170)
        (support examples))

(define-syntax refusal
  (syntax-rules ()
    ((_ call) (guard (e ((and (posix-error? e) (file-error? e)) (posix-error-name e))) call))))

(define (put name flags text . options)
  (call-with-port (apply open-file name textual-output flags options)
                  (lambda (port) (write-string text port))))

(define (get name) (call-with-port (open-file name textual-input 0) read-line))
(define (permissions name) (remainder (file-info:mode (file-info name #t)) #o1000))

(define (kinds name)
  (map (lambda (test) (test (file-info name #f)))
       (list file-info-regular? file-info-directory? file-info-symlink? file-info-fifo?
             file-info-socket?
             file-info-device?)))

(set-umask! #o022)
(create-directory "d")
(set-current-directory! "d")
(put "a" open/create "one" #o666 buffer-none)
(put "a" open/append "two" 0 buffer-line)
(put ".hidden" (+ open/create open/truncate) "" #o600 buffer-block)
(create-symlink "a" "link")
(create-hard-link "a" "b")
(create-fifo "pipe")

(examples
  ((get "link") => "onetwo") ((read-symlink "link") => "a") ((umask) => #o022)
 ((permissions "a") => #o644)
  ((string=? (real-path "link") (string-append (current-directory) "/a")) => #t)
  ((refusal (put "a" (+ open/create open/exclusive) "")) => EEXIST)
 ((refusal (put "link" open/nofollow "")) => ELOOP)
  ((refusal (delete-directory "../d")) => ENOTEMPTY) ((file-info "none" #t) fails)
  ((guard (e (#t (posix-error-message e))) (read-symlink "none")) => "no such file or directory")
  ((open-file "a" binary-input/output 0) fails) ((read-u8 (open-file "a" binary-input 0)) => 111)
  ((binary-port? (fd->port 1 binary-output)) => #t) ((terminal? (open-input-string "")) => #f)
  ((map kinds '("a" "." "link" "pipe"))
   => ((#t #f #f #f #f #f) (#f #t #f #f #f #f) (#f #f #t #f #f #f) (#f #f #f #t #f #f)))
  ((directory-files ".") => ("a" "b" "link" "pipe")) ((car (directory-files "." #t)) => ".hidden")
  ((generator->list (make-directory-files-generator "..") 1) => ("d"))
  ((read-directory (open-directory ".")) => "a")
 ((read-directory (after (d (open-directory ".")) (close-directory d))) fails))

(truncate-file "a" 2)
(set-file-mode "a" #o600)
(set-file-owner "a" owner/unchanged group/unchanged)
(set-file-times "a" time/now (make-time time-utc 5000 1000))
(set-file-times "a" (make-time time-utc 0 2000) time/unchanged)
(rename-file "b" "c")
(define info (file-info (open-input-file "c") #f))

(examples
  ((list (file-info? info) (file-info:size info) (file-info:nlinks info) (file-info:rdev info)
         (permissions "c"))
   => (#t 2 2 0 #o600))
  ((map time-second (list (file-info:atime info) (file-info:mtime info))) => (2000 1000))
  ((> (time-second (file-info:ctime info)) 2000) => #t)
 ((= (file-info:uid info) (user-effective-uid)) => #t)
  ((map (lambda (field) (= (field info) (field (file-info "a" #t))))
        (list file-info:device file-info:inode file-info:gid file-info:blksize file-info:blocks))
   => (#t #t #t #t #t))
  ((> (file-space ".") 0) => #t)
  ((parameterize ((temp-file-prefix "t")) (permissions (create-temp-file))) => #o600)
  ((let ((tries 0))
     (call-with-temporary-filename
      (lambda (name) (set! tries (+ tries 1)) (create-directory (if (< tries 3) "." name))
        (values tries 'x))
      "t"))
   => 3 x))

(define root (user-info 0))

(examples
  ((map exact-integer? (list (pid) (user-uid) (user-gid) (user-effective-gid) (nice 0)))
   => (#t #t #t #t #t))
  ((list? (user-supplementary-gids)) => #t) ((user-info "no such user") => #f)
  ((list (user-info? root) (user-info:uid (user-info (user-info:name root))) (user-info:gid root))
   => (#t 0 0))
  ((map string? (list (user-info:home-dir root) (user-info:shell root) (user-info:full-name root)
                      (car (user-info:parsed-full-name root))))
   => (#t #t #t #t))
  ((list (group-info? (group-info 0))
         (group-info:gid (group-info (group-info:name (group-info 0))))) => (#t 0))
  ((map time-type (list (posix-time) (monotonic-time))) => (time-utc time-monotonic))
  ((begin (set-environment-variable! "JUNCO_TEST" "λ") (get-environment-variable "JUNCO_TEST"))
   => "λ")
  ((begin (delete-environment-variable! "JUNCO_TEST") (get-environment-variable "JUNCO_TEST"))
   => #f)
  ((set-environment-variable! "a=b" "") fails))

(finish)
