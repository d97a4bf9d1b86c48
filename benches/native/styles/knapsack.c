// Solves a 0/1 knapsack problem by dynamic programming, counting down one row.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { CAPACITY = 100000 };

int main(void) {
    long *best = calloc(CAPACITY + 1, sizeof *best);
    for (long i = 1; i <= 6000; i++) {
        long weight = 50 + i * 7919 % 997, value = 1 + i * 104729 % 1009;
        for (long room = CAPACITY; room >= weight; room--)
            if (value + best[room - weight] > best[room]) best[room] = value + best[room - weight];
    }
    printf("%ld\n", best[CAPACITY]);
}
