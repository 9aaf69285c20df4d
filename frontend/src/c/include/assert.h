#undef assert
#ifdef NDEBUG
#define assert(condition) ((void) 0)
#else
#define assert(condition) (__extension__({ if (condition) ; else __assert_fail(); }))
#endif
#define static_assert _Static_assert
