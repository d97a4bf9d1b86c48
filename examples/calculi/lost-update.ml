// Each thread reads l and then writes it, so one may overwrite the other. Try `junco explore`.
loc l = 0;
l := !l + 1 || l := !l + 2
