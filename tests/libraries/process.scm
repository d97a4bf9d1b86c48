(import (scheme base) (junco process) (support examples))

(define large (make-string 300000 #\x))

(define (lengths status output errors) (list status (string-length output) (string-length errors)))

(define (conversation)
  (let-values (((to from errors) (open-process "sh" '("-c" "read a; echo $a$a; cat >&2; exit 3"))))
    (write-string "hi\n" to)
    (let ((answer (read-line from)))
      (write-string large to)
      (let ((status (process-wait to)))
        (list answer status (string-length (read-line errors)) (process-wait from))))))

(examples
  ((run-process "printf" '("<%s>" "a b" "$HOME" "*" "" "λ")) => 0 "<a b><$HOME><*><><λ>" "")
  ((run-process "sh" '("-c" "printf 'a\\r\\n' >&2; exit 7")) => 7 "" "a\r\n")
  ((run-process "sh" '("-c" "kill -9 $$")) => 137 "" "") ((run-process "true" '() large) => 0 "" "")
  ((call-with-values (lambda () (run-process "sh" '("-c" "tee /dev/stderr") large)) lengths)
   => (0 300000 300000))
  ((guard (e ((file-error? e) 'missing)) (run-process "no-such-program-here" '())) => missing)
  ((run-process "true" '(1)) fails) ((run-process "true" '("\x0;")) fails)
  ((conversation) => ("hihi" 3 300000 3))
  ((let-values (((to from errors) (open-process "cat" '() "given"))) (read-line from)) => "given")
  ((let-values (((to from errors) (open-process "cat" '())))
     (write-string "unfinished" to)
     (process-wait from)
     (read-line from))
   => "unfinished")
  ((process-wait (current-input-port)) fails))

(finish)
