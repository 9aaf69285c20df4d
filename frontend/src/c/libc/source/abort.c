/* These serve calls through pointers. */
void abort(void) { __builtin_abort(); }
void _exit(int status) { __builtin__exit(status); }
void _Exit(int status) { __builtin__exit(status); }
