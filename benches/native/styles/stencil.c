// Relaxes a plate of doubles, kept as a vector of rows, with loops that are closures.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 300 };

static double **make_plate(void) {
    double **rows = malloc(SIZE * sizeof *rows);
    for (int y = 0; y < SIZE; y++) {
        rows[y] = malloc(SIZE * sizeof **rows);
        for (int x = 0; x < SIZE; x++) rows[y][x] = y == 0 ? 100.0 : 0.0;
    }
    return rows;
}

static void relax(double **from, double **to) {
    for (int y = 1; y < SIZE - 1; y++)
        for (int x = 1; x < SIZE - 1; x++)
            to[y][x] = 0.25 * (from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1]);
}

int main(void) {
    double **a = make_plate(), **b = make_plate();
    for (int rep = 0; rep < 6000; rep++) relax(a, b), relax(b, a);
    printf("%ld\n", (long)(1e6 * a[40][150]));
}
