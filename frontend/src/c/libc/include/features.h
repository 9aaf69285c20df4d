#pragma once
#define _FEATURES_H 1
#if __SIZEOF_LONG__ < 8 && (_FILE_OFFSET_BITS == 64 || _TIME_BITS == 64)
#error "only the host's headers have 64-bit offsets on this target"
#endif
#define __GLIBC__ 2
#define __GLIBC_MINOR__ 36
#define __GNU_LIBRARY__ 6
#define __GLIBC_PREREQ(major, minor) ((major) < 2 || ((major) == 2 && (minor) <= 36))
#define __GNUC_PREREQ(major, minor) (__GNUC__ * 100 + __GNUC_MINOR__ >= (major) * 100 + (minor))
#if __SIZEOF_POINTER__ == 8
#define __WORDSIZE 64
#elif __SIZEOF_POINTER__ == 4
#define __WORDSIZE 32
#else
#define __WORDSIZE 16
#endif
#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __P(parameters) parameters
#define __CONCAT(a, b) a##b
#define __STRING(a) #a

#ifdef _GNU_SOURCE
#define __USE_GNU 1
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#endif
#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE || defined _SVID_SOURCE \
    || !(defined __STRICT_ANSI__ || defined _ISOC99_SOURCE || defined _ISOC11_SOURCE \
         || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE)
#define __USE_MISC 1
#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#undef _POSIX_SOURCE
#define _POSIX_SOURCE 1
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif
#if defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE
#define __USE_POSIX 1
#endif
#if _POSIX_C_SOURCE - 0 >= 200809L || _XOPEN_SOURCE - 0 >= 700
#define __USE_XOPEN2K8 1
#endif
#if defined __USE_MISC || defined _XOPEN_SOURCE
#define __MUPROVE_XSI 1
#endif
