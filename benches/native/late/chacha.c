// Runs the ChaCha20 block function on its own output, with the state in a plain vector.
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define REPS 1500000
static void mix(uint32_t *s, int a, int b, int d, int n) {
    s[a] += s[b];
    s[d] ^= s[a];
    s[d] = s[d] << n | s[d] >> (32 - n);
}
static inline void quarter(uint32_t *s, int a, int b, int c, int d) {
    mix(s, a, b, d, 16), mix(s, c, d, b, 12), mix(s, a, b, d, 8), mix(s, c, d, b, 7);
}
int main(void) {
    uint32_t state[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}, s[16];
    for (int rep = 0; rep < REPS; rep++) {
        memcpy(s, state, sizeof s);
        for (int round = 0; round < 10; round++) {
            quarter(s, 0, 4, 8, 12), quarter(s, 1, 5, 9, 13), quarter(s, 2, 6, 10, 14), quarter(s, 3, 7, 11, 15);
            quarter(s, 0, 5, 10, 15), quarter(s, 1, 6, 11, 12), quarter(s, 2, 7, 8, 13), quarter(s, 3, 4, 9, 14);
        }
        for (int i = 0; i < 16; i++)
            state[i] += s[i];
    }
    printf("%u\n", state[0]);
}
