#pragma once
#define _SYS_SELECT_H 1
#include <features.h>
#include <muprove/time.h>
typedef long suseconds_t;
struct timeval { time_t tv_sec; suseconds_t tv_usec; };
typedef struct { long __fds_bits[128 / sizeof(long)]; } fd_set;
#define __FD_WORD(fd, set) ((set)->__fds_bits[(fd) / (8 * __SIZEOF_LONG__)])
#define __FD_BIT(fd) ((long)(1UL << (fd) % (8 * __SIZEOF_LONG__)))
#define FD_ZERO(set) ((void)__builtin_memset(set, 0, sizeof(fd_set)))
#define FD_SET(fd, set) ((void)(__FD_WORD(fd, set) |= __FD_BIT(fd)))
#define FD_CLR(fd, set) ((void)(__FD_WORD(fd, set) &= ~__FD_BIT(fd)))
#define FD_ISSET(fd, set) ((__FD_WORD(fd, set) & __FD_BIT(fd)) != 0)
int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
#ifdef __USE_MISC
#define NFDBITS (8 * __SIZEOF_LONG__)
#endif
#define FD_SETSIZE 1024
