// Counts the steps in which the points of a Julia set escape, with complex numbers as pairs.
#include <stdio.h>
#define REPS 1400
typedef struct { double re, im; } Complex;
static Complex add(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static Complex times(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
static int steps(Complex z, Complex c) {
    int count = 0;
    for (; count < 200 && !(z.re * z.re + z.im * z.im > 4); count++)
        z = add(times(z, z), c);
    return count;
}
static double scaled(int i) { return 3.0 * i / REPS - 1.5; }
int main(void) {
    long total = 0;
    for (int y = 0; y < REPS; y++)
        for (int x = 0; x < REPS; x++)
            total += steps((Complex){scaled(x), scaled(y)}, (Complex){-0.8, 0.156});
    printf("%ld\n", total);
}
