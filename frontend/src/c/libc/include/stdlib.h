#pragma once
#define _STDLIB_H 1
#include <muprove/null.h>
#include <muprove/size.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
typedef int (*__compar_fn_t)(const void *, const void *);
#define RAND_MAX __INT_MAX__
#define MB_CUR_MAX (__ctype_get_mb_cur_max())
size_t __ctype_get_mb_cur_max(void);
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
void *aligned_alloc(size_t, size_t);
void exit(int), _Exit(int), quick_exit(int), abort(void), srand(unsigned);
int atexit(void (*)(void)), at_quick_exit(void (*)(void)), system(const char *);
int rand(void), abs(int), atoi(const char *);
long labs(long), atol(const char *), strtol(const char *, char **, int);
long long llabs(long long), atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
char *getenv(const char *);
void qsort(void *, size_t, size_t, __compar_fn_t);
void *bsearch(const void *, const void *, size_t, size_t, __compar_fn_t);
int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);
#ifdef __USE_POSIX
int rand_r(unsigned *), posix_memalign(void **, size_t, size_t), mkstemp(char *);
int setenv(const char *, const char *, int), unsetenv(const char *);
char *mkdtemp(char *);
#include <muprove/wait.h>
#endif
#ifdef __MUPROVE_XSI
long random(void), lrand48(void), mrand48(void);
double drand48(void);
void srandom(unsigned), srand48(long);
int putenv(char *);
char *realpath(const char *, char *);
#endif
#ifdef __USE_MISC
#include <alloca.h>
#include <sys/types.h>
void *reallocarray(void *, size_t, size_t), *valloc(size_t);
char *mktemp(char *);
#endif
#ifdef __USE_GNU
char *secure_getenv(const char *);
void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
#endif
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#ifdef __USE_POSIX
#define WNOHANG 1
#define WSTOPPED 2
#define WUNTRACED 2
#define WEXITED 4
#define WCONTINUED 8
#define WNOWAIT 16777216
#endif
