// Takes random walks with a PCG generator, whose 64-bit state lives in a closure.
#include <stdint.h>
#include <stdio.h>
#define REPS 100000
static uint32_t next(uint64_t *state) {
    uint64_t old = *state;
    uint32_t bits = (old >> 18 ^ old) >> 27, turn = old >> 59;
    *state = old * 6364136223846793005u + 1442695040888963407u;
    return bits >> turn | bits << (-turn & 31);
}
int main(void) {
    uint64_t state = 42;
    long total = 0;
    for (int rep = 0; rep < REPS; rep++) {
        long x = 0, y = 0;
        for (int step = 0; step < 1000; step++) {
            long n = next(&state);
            x += n % 3 - 1;
            y += n / 3 % 3 - 1;
        }
        total += x * x + y * y;
    }
    printf("%ld\n", total);
}
