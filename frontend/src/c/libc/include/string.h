#pragma once
#define _STRING_H 1
#include <muprove/null.h>
#include <muprove/size.h>
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t), *memchr(const void *, int, size_t);
int memcmp(const void *, const void *, size_t), strncmp(const char *, const char *, size_t);
int strcmp(const char *, const char *), strcoll(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int), *strerror(int);
char *strpbrk(const char *, const char *), *strstr(const char *, const char *);
char *strtok(char *, const char *);
size_t strlen(const char *), strxfrm(char *, const char *, size_t);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
#ifdef __USE_POSIX
char *strtok_r(char *, const char *, char **);
#endif
#if defined __USE_XOPEN2K8 || defined __MUPROVE_XSI || __STDC_VERSION__ > 201710L
char *strdup(const char *);
void *memccpy(void *, const void *, int, size_t);
#endif
#ifdef __USE_XOPEN2K8
char *strndup(const char *, size_t), *strsignal(int);
char *stpcpy(char *, const char *), *stpncpy(char *, const char *, size_t);
size_t strnlen(const char *, size_t);
#endif
#ifdef __USE_MISC
#include <strings.h>
char *strsep(char **, const char *);
void explicit_bzero(void *, size_t);
#endif
#ifdef __USE_GNU
void *memrchr(const void *, int, size_t), *rawmemchr(const void *, int);
void *mempcpy(void *, const void *, size_t), *memmem(const void *, size_t, const void *, size_t);
char *strchrnul(const char *, int), *strcasestr(const char *, const char *);
char *strerror_r(int, char *, size_t), *basename(const char *);
int strverscmp(const char *, const char *);
#define strdupa(s) \
    (__extension__({ const char *__s = (s); strcpy(__builtin_alloca(strlen(__s) + 1), __s); }))
#elif defined __USE_XOPEN2K8
int __xpg_strerror_r(int, char *, size_t);
#define strerror_r __xpg_strerror_r
#endif
