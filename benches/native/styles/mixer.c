// Mixes two tracks of 16-bit sound with a gain, and clips the result.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 48000 };

static int16_t a[COUNT], b[COUNT], out[COUNT];

static void mix(int gain) {
    for (int i = 0; i < COUNT; i++) {
        int x = a[i] + gain * b[i] / 256;
        out[i] = x > 32767 ? 32767 : x < -32768 ? -32768 : x;
    }
}

int main(void) {
    for (long i = 0; i < COUNT; i++) a[i] = i * 37 % 60001 - 30000, b[i] = i * 101 % 60001 - 30000;
    long sum = 0;
    for (int rep = 0; rep < 20000; rep++) mix(rep % 300), sum += out[rep];
    printf("%ld\n", sum);
}
