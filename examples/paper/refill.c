// Example 5 of the SAS 2019 paper. The level always drains, and can then always be refilled.
//
// holds: --mu 'nu Again. mu Drain. []Drain || (level <= 0 && (mu Fill. <>Fill || (level > 0 && Again)))'
// fails: --mu 'nu Again. mu Drain. []Drain || (level <= 0 && (mu Fill. []Fill || (level > 0 && Again)))'
int level;

int main(void) {
    for (;;) {
        level = nondet();
        while (level > 0)
            level--;
    }
}
