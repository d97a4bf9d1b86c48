// Sorts random integers with a binary heap that is kept in a record, and sums every hundredth.
#include <stdio.h>
#include <stdlib.h>
#define REPS 12
typedef struct { long *items, size; } Heap;
static void push(Heap *heap, long item) {
    long at = heap->size++;
    for (; at > 0 && item < heap->items[(at - 1) / 2]; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = item;
}
static long pop(Heap *heap) {
    long *v = heap->items, size = --heap->size, least = v[0], item = v[size], at = 0;
    for (;;) {
        long left = 2 * at + 1, child = left + 1 < size && v[left + 1] < v[left] ? left + 1 : left;
        if (child >= size || v[child] >= item)
            break;
        v[at] = v[child];
        at = child;
    }
    v[at] = item;
    return least;
}
int main(void) {
    long seed = 1, total = 0, count = 200000;
    for (int rep = 0; rep < REPS; rep++) {
        Heap heap = {calloc(count, sizeof(long)), 0};
        for (long i = 0; i < count; i++)
            push(&heap, seed = (seed * 1103515245 + 12345) % 2147483648);
        for (long i = 0; i < count; i++) {
            long item = pop(&heap);
            total += i % 100 == 0 ? item : 0;
        }
        free(heap.items);
    }
    printf("%ld\n", total);
}
