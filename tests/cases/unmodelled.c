// What is not modelled is chosen against each verdict, so these are the ones that do not depend on it.
// holds: --termination
// holds: --ctl 'AF(terminated && rounds == 3 && kept == 4 && big[9] == 2)'
// fails: --ctl 'AG rounds < 3'
// holds: --ctl 'AF(side == 1 || side == 2)'
// fails: --ltl 'G side == 0'
// holds: --ctl 'EF input == 5'
// fails: --safety
#include <stdio.h>
#include <stdlib.h>
union word { int whole; char bytes[4]; } word;
int big[5000], rounds, kept = 4, side, input;
double level;

int main(void) {
    int *cell = malloc(sizeof *cell);
    if (!cell) cell = &big[100];
    big[9] = 2;
    for (; rounds < 3; rounds++) {
        level = level * 0.5 + rounds;
        word.bytes[rounds] = big[rounds + 20];
    }
    if (level > 1.5 && word.whole) side = 1; else side = 2;
    scanf("%d", &input);
    return big[input & 8191];
}
