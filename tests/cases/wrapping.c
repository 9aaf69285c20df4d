// holds: --integers wrap --ctl 'AF(terminated && x == INT_MIN && q == INT_MIN && l == 2147483648 && u == -1)'
// fails: --ctl 'AF x < 0'
// holds: --integers unbounded --ctl 'AF(terminated && q == 2147483648 && u == 4294967295)'
// holds: --ctl 'AF(terminated && q == 2147483648 && u == -1)'
// fails: --integers wrap --ctl 'AF u == 4294967295'
#include <limits.h>
int x = INT_MAX, q, u;
long l;
int main(void) {
    l = x + 1L;
    x++;
    q = INT_MIN / -1;
    u = UINT_MAX;
}
