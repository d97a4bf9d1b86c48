loc i = 1000000000; loc sum = 0;
while !i >= 1 do (sum := !sum + !i; i := !i - 1)
