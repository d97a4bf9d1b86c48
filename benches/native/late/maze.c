// Sums the distances through a maze from many starts, by breadth-first search.
#include <stdio.h>
#include <string.h>
#define REPS 150
#define SIDE 500
static unsigned char walls[SIDE * SIDE];
static int distances[SIDE * SIDE], queue[SIDE * SIDE];
static long search(int start) {
    memset(distances, -1, sizeof distances);
    long sum = distances[queue[0] = start] = 0;
    for (int at = 0, end = 1; at < end; at++) {
        int here = queue[at], distance = distances[here], steps[] = {1, -1, SIDE, -SIDE};
        for (int i = 0; i < 4; i++) {
            int there = here + steps[i];
            if (!walls[there] && distances[there] < 0)
                distances[queue[end++] = there] = distance + 1;
        }
        sum += distance;
    }
    return sum;
}
int main(void) {
    memset(walls, 1, sizeof walls);
    for (int y = 1; y < SIDE - 1; y++)
        for (int x = 1; x < SIDE - 1; x++)
            walls[y * SIDE + x] = (x * 31 + y) * (x + y * 17) % 101 <= 24;
    long total = 0;
    for (int rep = 0; rep < REPS; rep++)
        total += search(SIDE * (rep + 1) + 250);
    printf("%ld\n", total);
}
