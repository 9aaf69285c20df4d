#include <features.h>
#undef assert
#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) (__extension__({ if (condition) ; else __assert_fail(); }))
#endif
#undef static_assert
#define static_assert _Static_assert
