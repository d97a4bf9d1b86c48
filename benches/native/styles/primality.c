// Counts the primes just above 10^18 with the Miller-Rabin test.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t times(uint64_t a, uint64_t b, uint64_t n) { return (unsigned __int128)a * b % n; }

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t n) {
    if (exponent == 0) return 1;
    if (exponent % 2) return times(base, power(base, exponent - 1, n), n);
    uint64_t half = power(base, exponent / 2, n);
    return times(half, half, n);
}

static int witness(uint64_t a, uint64_t n) {
    uint64_t d = n - 1;
    int twos = 0;
    for (; d % 2 == 0; d /= 2) twos++;
    uint64_t x = power(a, d, n);
    for (int left = twos; left > 0; left--, x = times(x, x, n)) {
        if (x == n - 1) return 0;
        if (x == 1) return left < twos;
    }
    return 1;
}

int main(void) {
    static const uint64_t bases[] = {2, 3, 5, 7, 11, 13, 17, 19, 23};
    long count = 0;
    for (uint64_t n = 1000000000000000001; n <= 1000000000000700000; n += 2) {
        int i = 0;
        while (i < 9 && !witness(bases[i], n)) i++;
        count += i == 9;
    }
    printf("%ld\n", count);
}
