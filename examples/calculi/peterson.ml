// Peterson's lock. `junco explore` shows that no update is lost, whatever the schedule.
// It also says `diverges`, because an unfair scheduler may let one thread spin for ever.
loc wants0 = false; loc wants1 = false; loc turn = 0; loc count = 0;

(wants0 := true; turn := 1;
 while !wants1 and !turn >= 1 do skip;
 count := !count + 1;
 wants0 := false)
||
(wants1 := true; turn := 0;
 while !wants0 and 0 >= !turn do skip;
 count := !count + 1;
 wants1 := false)
