// Hashes a buffer with 32-bit MurmurHash3, under many seeds.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t rotate(uint32_t x, int n) { return x << n | x >> (32 - n); }

static uint32_t murmur(const uint8_t *bytes, long size, uint32_t h) {
    for (long at = 0; at < size; at += 4) {
        uint32_t k = 0;
        for (int i = 3; i >= 0; i--) k = k * 256 + bytes[at + i];
        h = rotate(h ^ rotate(k * 0xcc9e2d51, 15) * 0x1b873593, 13) * 5 + 0xe6546b64;
    }
    h ^= size;
    h = (h ^ h >> 16) * 0x85ebca6b;
    h = (h ^ h >> 13) * 0xc2b2ae35;
    return h ^ h >> 16;
}

int main(void) {
    static uint8_t buffer[65536];
    for (long i = 0; i < 65536; i++) buffer[i] = i * i % 251;
    uint32_t h = 1;
    for (int rep = 0; rep < 10000; rep++) h = murmur(buffer, 65536, h);
    printf("%" PRIu32 "\n", h);
}
