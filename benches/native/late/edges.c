// Finds the edges in an image with Sobel's operator, and counts the strong ones.
#include <stdio.h>
#include <stdlib.h>
#define REPS 800
#define SIDE 600
static unsigned char image[SIDE * SIDE], edges[SIDE * SIDE];
static int weighed(int at, int across) { return image[at - across] + 2 * image[at] + image[at + across]; }
int main(void) {
    for (long i = 0; i < SIDE * SIDE; i++)
        image[i] = i * i / 977 % 256;
    long total = 0;
    for (int rep = 0; rep < REPS; rep++) {
        image[rep * 401] = 0;
        for (int y = 1; y < SIDE - 1; y++)
            for (int i = y * SIDE + 1; i < y * SIDE + SIDE - 1; i++) {
                int strength = abs(weighed(i + 1, SIDE) - weighed(i - 1, SIDE)) +
                               abs(weighed(i + SIDE, 1) - weighed(i - SIDE, 1));
                edges[i] = strength < 255 ? strength : 255;
            }
        for (int i = 0; i < SIDE * SIDE; i++)
            total += edges[i] > rep % 256;
    }
    printf("%ld\n", total);
}
