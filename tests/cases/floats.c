// Comparisons of floating-point inputs are exact, and arithmetic on them is not modelled.
//
// holds: --safety -D 'TEST=(x < y) + (x == y) + (x > y) + (isnan(x) || isnan(y)) == 1'
// fails: --safety -D 'TEST=x < y || x >= y'
// holds: --safety -D 'TEST=!(x > 1.5) || -x < -1'
// fails: --safety -D 'TEST=!(x > 1.5) || x >= 1.75'
#include <assert.h>
#include <math.h>

double __VERIFIER_nondet_double(void);

int main(void) {
    double x = __VERIFIER_nondet_double(), y = __VERIFIER_nondet_double();
    assert(TEST);
}
