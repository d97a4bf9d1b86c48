(import (scheme base) (srfi 42) (srfi 78) (support examples))

(define-syntax printed-in
  (syntax-rules ()
    ((_ mode . body)
     (get-output-string (after (port (open-output-string))
                          (parameterize ((current-output-port port))
                            (check-reset!)
                            (check-set-mode! 'mode)
                            . body))))))

(examples
  ((printed-in report (check (+ 1 1) => 2)) => "\n(+ 1 1) => 2 ; correct\n")
  ((printed-in report-failed (check 1 (=> =) 1.0) (check-ec (:range i 5) (< i 3) => #t (i)))
   => "\n(let ((i 3)) (< i 3)) => #f ; *** failed ***\n ; expected result: #t\n")
  ((printed-in summary (check 1 => 2) (check-ec (:range i 3) (:range j i) (< j i) => #t)
               (check-report))
   => "\n; *** checks *** : 1 correct, 1 failed.\n")
  ((printed-in off (check (car '()) => 1) (check-report)) => "")
  ((begin (printed-in summary (check 1 => 1)) (map check-passed? '(1 2))) => (#t #f))
  ((check-set-mode! 'loud) fails))

(finish)
