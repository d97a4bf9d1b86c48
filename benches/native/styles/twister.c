// Draws from the 64-bit Mersenne Twister, whose state is a record around a u64vector.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t v[312];
static int next = 312;

static uint64_t draw(void) {
    if (next == 312) {
        for (int i = 0; i < 312; i++) {
            uint64_t x = (v[i] & 0xffffffff80000000) | (v[(i + 1) % 312] & 0x7fffffff);
            v[i] = v[(i + 156) % 312] ^ x >> 1 ^ (x & 1 ? 0xb5026f5aa96619e9 : 0);
        }
        next = 0;
    }
    uint64_t x = v[next++];
    x ^= x >> 29 & 0x5555555555555555;
    x ^= x << 17 & 0x71d67fffeda60000;
    x ^= x << 37 & 0xfff7eee000000000;
    return x ^ x >> 43;
}

int main(void) {
    v[0] = 5489;
    for (int i = 1; i < 312; i++) v[i] = 6364136223846793005 * (v[i - 1] ^ v[i - 1] >> 62) + i;
    uint64_t sum = 0;
    for (long i = 0; i < 150000000; i++) sum += draw();
    printf("%" PRIu64 "\n", sum);
}
