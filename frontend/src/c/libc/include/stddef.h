#pragma once
#define _STDDEF_H
#define _SIZE_T
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#if __SIZEOF_POINTER__ == 8
typedef struct { long long __integer; long double __floating; } max_align_t;
#elif __SIZEOF_POINTER__ == 4
typedef struct { char __bytes[48] __attribute__((__aligned__(16))); } max_align_t;
#else
typedef struct { long long __integer; } max_align_t;
#endif
#undef NULL
#define NULL ((void *)0)
#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)
