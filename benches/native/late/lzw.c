// Compresses a text by Lempel, Ziv and Welch's method, with a trie of records, and sums the codes.
#include <stdio.h>
#include <stdlib.h>
#define REPS 40
#define LENGTH 400000
typedef struct Node { char c; long code; struct Node *sibling, *child; } Node;
static void release(Node *node) {
    if (node) {
        release(node->sibling);
        release(node->child);
        free(node);
    }
}
static long compress(const char *text) {
    Node root = {0}, *here = &root;
    long codes = 0, sum = 0;
    for (; *text; text++) {
        Node *next = here->child;
        while (next && next->c != *text)
            next = next->sibling;
        if (!next) {
            Node *new = malloc(sizeof *new);
            *new = (Node){*text, ++codes, here->child, NULL};
            sum += here->code;
            here->child = new;
        }
        here = next ? next : &root;
    }
    release(root.child);
    return sum;
}
int main(void) {
    static char text[LENGTH + 1];
    for (long i = 0, n = 7; i < LENGTH; i++, n = n * 16807 % 2147483647)
        text[i] = "aaaabbc d"[n % 9];
    long total = 0;
    for (int rep = 0; rep < REPS; rep++)
        total += compress(text);
    printf("%ld\n", total);
}
