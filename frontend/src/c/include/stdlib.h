#pragma once
#include <stddef.h>
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), *alloca(size_t);
void free(void *), exit(int), _Exit(int), abort(void), srand(unsigned);
int rand(void), abs(int), atoi(const char *), system(const char *), atexit(void (*)(void));
long labs(long), atol(const char *), random(void), strtol(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
char *getenv(const char *);
