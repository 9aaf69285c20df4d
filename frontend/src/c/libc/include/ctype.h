#pragma once
#define _CTYPE_H 1
#include <features.h>
int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int);
int islower(int), isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int);
int tolower(int), toupper(int), __muprove_isdigit(int);
/* glibc's macro gives a mask, where gcc folds a call of the function to 1. */
#define isdigit(c) __muprove_isdigit(c)
/* Programs test whether these are macros. */
#define isalnum(c) isalnum(c)
#define isalpha(c) isalpha(c)
#define isblank(c) isblank(c)
#define iscntrl(c) iscntrl(c)
#define isgraph(c) isgraph(c)
#define islower(c) islower(c)
#define isprint(c) isprint(c)
#define ispunct(c) ispunct(c)
#define isspace(c) isspace(c)
#define isupper(c) isupper(c)
#define isxdigit(c) isxdigit(c)
#ifdef __MUPROVE_XSI
int isascii(int), toascii(int);
#define isascii(c) isascii(c)
#define toascii(c) toascii(c)
#define _tolower(c) tolower(c)
#define _toupper(c) toupper(c)
#endif
