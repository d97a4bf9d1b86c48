// Solves linear equations by Gaussian elimination, with a matrix that is a vector of plain vectors.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#define REPS 60
#define ORDER 300
static double solve(double **rows) {
    for (int k = 0; k < ORDER; k++)
        for (int i = k + 1; i < ORDER; i++) {
            double factor = rows[i][k] / rows[k][k];
            for (int j = k; j <= ORDER; j++)
                rows[i][j] -= factor * rows[k][j];
        }
    return rows[ORDER - 1][ORDER] / rows[ORDER - 1][ORDER - 1];
}
int main(void) {
    double total = 0, *rows[ORDER];
    for (int rep = 0; rep < REPS; rep++) {
        for (int i = 0; i < ORDER; i++) {
            rows[i] = malloc((ORDER + 1) * sizeof(double));
            for (int j = 0; j <= ORDER; j++)
                rows[i][j] = (i == j ? 400.0 : 0.0) + (rep + i * j) % 13 / 7.0;
        }
        total += solve(rows);
        for (int i = 0; i < ORDER; i++)
            free(rows[i]);
    }
    printf("%ld\n", (long)floor(1e9 * total));
}
