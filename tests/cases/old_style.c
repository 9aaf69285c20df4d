// holds: --ctl 'AF(total == TWICE(LIMIT) && state == DONE)'
// holds: --ctl 'AG total <= 2 * SUM'
// fails: --ctl 'AG total < TWICE(LIMIT)'
#include <stdio.h>
#include <stdlib.h>
#define LIMIT 3
#define SUM 4 + -2
#define TWICE(x) ((x) + (x))
typedef enum { IDLE, BUSY = 4, DONE } phase;
struct unused { char *name; } table[4];
double never_called(double *p) { return *p; }
total; static phase state;
add(a, b) int b; { return a + b; };
main(argc, argv) char **argv; {
#if 0
    total = 99;
#endif
    if (argc < 0) total = 99;
    while (total < TWICE(LIMIT)) { total = add(total, 1); fprintf(stderr, "%d\n", total); }
    state = DONE;
    exit(0);
    total = 99;
}
