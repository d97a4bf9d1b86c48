// For `junco explore`.
loc a = 50; loc b = 50;
while !a >= 1 do a := !a - 1 || while !b >= 1 do b := !b - 1
