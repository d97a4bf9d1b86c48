// Moves a chain of masses on springs, each a record of floats.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Mass { double x, v; struct Mass *next; } Mass;

int main(void) {
    Mass *chain = NULL;
    for (int i = 199; i >= 0; i--) {
        Mass *m = malloc(sizeof *m);
        *m = (Mass){i + i % 7 / 10.0, 0.0, chain};
        chain = m;
    }
    for (int rep = 0; rep < 600000; rep++) {
        for (Mass *a = chain; a->next; a = a->next) {
            double push = 0.01 * (a->next->x - a->x - 1.0);
            a->v += push;
            a->next->v -= push;
        }
        for (Mass *m = chain; m; m = m->next) m->x += 0.01 * m->v;
    }
    for (int i = 0; i < 100; i++) chain = chain->next;
    printf("%ld\n", (long)(1e6 * chain->x));
}
