#pragma once
#define _STRINGS_H 1
#include <muprove/size.h>
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);
#if defined __USE_MISC || !defined __USE_XOPEN2K8
int bcmp(const void *, const void *, size_t);
void bcopy(const void *, void *, size_t), bzero(void *, size_t);
char *index(const char *, int), *rindex(const char *, int);
#endif
int ffs(int);
#ifdef __USE_MISC
int ffsl(long), ffsll(long long);
#endif
