#pragma once
#define _STDINT_H 1
#include <features.h>
#include <muprove/signed.h>
typedef __uint8_t uint8_t, uint_least8_t, uint_fast8_t;
typedef int8_t int_least8_t, int_fast8_t;
typedef __uint16_t uint16_t, uint_least16_t;
typedef int16_t int_least16_t;
typedef __uint32_t uint32_t, uint_least32_t;
typedef int32_t int_least32_t;
typedef __uint64_t uint64_t, uint_least64_t, uint_fast64_t, uintmax_t;
typedef int64_t int_least64_t, int_fast64_t, intmax_t;
typedef __INTPTR_TYPE__ intptr_t, int_fast16_t;
typedef __SIZE_TYPE__ uintptr_t, uint_fast16_t;
#if __SIZEOF_LONG__ == 8
#define INT64_C(c) c##L
#define UINT64_C(c) c##UL
#else
#define INT64_C(c) c##LL
#define UINT64_C(c) c##ULL
#endif
#if __SIZEOF_INT__ == 2
typedef long int_fast32_t;
typedef unsigned long uint_fast32_t;
#define UINT16_C(c) c##U
#define INT32_C(c) c##L
#define UINT32_C(c) c##UL
#define INT_FAST32_MAX INT32_MAX
#define UINT_FAST32_MAX UINT32_MAX
#else
typedef intptr_t int_fast32_t;
typedef uintptr_t uint_fast32_t;
#define UINT16_C(c) c
#define INT32_C(c) c
#define UINT32_C(c) c##U
#define INT_FAST32_MAX INTPTR_MAX
#define UINT_FAST32_MAX UINTPTR_MAX
#endif
#define INT8_C(c) c
#define UINT8_C(c) c
#define INT16_C(c) c
#define INTMAX_C(c) INT64_C(c)
#define UINTMAX_C(c) UINT64_C(c)
#define INT8_MAX INT8_C(127)
#define UINT8_MAX UINT8_C(255)
#define INT8_MIN (-INT8_MAX - 1)
#define INT16_MAX INT16_C(32767)
#define UINT16_MAX UINT16_C(65535)
#define INT16_MIN (-INT16_MAX - 1)
#define INT32_MAX INT32_C(2147483647)
#define UINT32_MAX UINT32_C(4294967295)
#define INT32_MIN (-INT32_MAX - 1)
#define INT64_MAX INT64_C(9223372036854775807)
#define UINT64_MAX UINT64_C(18446744073709551615)
#define INT64_MIN (-INT64_MAX - 1)
#define INT_LEAST8_MIN INT8_MIN
#define INT_LEAST8_MAX INT8_MAX
#define UINT_LEAST8_MAX UINT8_MAX
#define INT_LEAST16_MIN INT16_MIN
#define INT_LEAST16_MAX INT16_MAX
#define UINT_LEAST16_MAX UINT16_MAX
#define INT_LEAST32_MIN INT32_MIN
#define INT_LEAST32_MAX INT32_MAX
#define UINT_LEAST32_MAX UINT32_MAX
#define INT_LEAST64_MIN INT64_MIN
#define INT_LEAST64_MAX INT64_MAX
#define UINT_LEAST64_MAX UINT64_MAX
#define INT_FAST8_MIN INT8_MIN
#define INT_FAST8_MAX INT8_MAX
#define UINT_FAST8_MAX UINT8_MAX
#define INT_FAST16_MIN INTPTR_MIN
#define INT_FAST16_MAX INTPTR_MAX
#define UINT_FAST16_MAX UINTPTR_MAX
#define INT_FAST64_MIN INT64_MIN
#define INT_FAST64_MAX INT64_MAX
#define UINT_FAST64_MAX UINT64_MAX
#define INTMAX_MIN INT64_MIN
#define INTMAX_MAX INT64_MAX
#define UINTMAX_MAX UINT64_MAX
#define INT_FAST32_MIN (-INT_FAST32_MAX - 1)
#define UINTPTR_MAX __SIZE_MAX__
#define SIZE_MAX __SIZE_MAX__
#define INTPTR_MIN (-__PTRDIFF_MAX__ - 1)
#define INTPTR_MAX __PTRDIFF_MAX__
#define PTRDIFF_MIN (-__PTRDIFF_MAX__ - 1)
#define PTRDIFF_MAX __PTRDIFF_MAX__
#define SIG_ATOMIC_MIN (-__INT_MAX__ - 1)
#define SIG_ATOMIC_MAX __INT_MAX__
#define WCHAR_MIN (-__WCHAR_MAX__ - 1)
#define WCHAR_MAX __WCHAR_MAX__
#define WINT_MIN 0U
#define WINT_MAX (__INT_MAX__ * 2U + 1U)
