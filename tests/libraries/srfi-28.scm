(import (scheme base) (srfi 28) (support examples))

(examples
  ((format "") => "") ((format "~a and ~s~%" "λ" "λ") => "λ and \"λ\"\n")
  ((format "~~~a" '(1 #\a)) => "~(1 a)")
  ((format 1) fails) ((format "~a") fails) ((format "~q" 1) fails) ((format "~") fails))

(finish)
