// Counts the matches of a pattern in a long string, by the method of Knuth, Morris and Pratt.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1000000, SIZE = 6 };

static char text[LENGTH];

static int advance(const char *pattern, const int *fallback, int matched, char c) {
    while (c != pattern[matched]) {
        if (matched == 0) return 0;
        matched = fallback[matched];
    }
    return matched + 1;
}

int main(void) {
    long seed = 1, total = 0;
    for (int i = 0; i < LENGTH; i++) seed = seed * 48271 % 2147483647, text[i] = "aabc"[seed % 4];
    for (int rep = 0; rep < 60; rep++) {
        const char *pattern = text + rep;
        int fallback[SIZE + 1] = {0}, matched = 0;
        for (int i = 1; i < SIZE; i++) fallback[i + 1] = advance(pattern, fallback, fallback[i], pattern[i]);
        for (int i = 0; i < LENGTH; i++) {
            matched = advance(pattern, fallback, matched, text[i]);
            if (matched == SIZE) total++, matched = fallback[SIZE];
        }
    }
    printf("%ld\n", total);
}
