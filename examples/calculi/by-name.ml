#lang ml strategy=cbn
// By name, an argument is evaluated at each use, so `repeat` can be an ordinary function.
loc sum = 0; loc i = 0;

let repeat : int -> unit -> unit =
  fix.(fn again : int -> unit -> unit =>
    fn n : int => fn body : unit => if n >= 1 then (body; again (n - 1) body) else skip)
in repeat 4 (i := !i + 1; sum := !sum + !i); !sum
