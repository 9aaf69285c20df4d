#pragma once
#define _SYS_TYPES_H 1
#include <muprove/signed.h>
#include <muprove/size.h>
#include <muprove/time.h>
#define __BIT_TYPES_DEFINED__ 1
typedef __PTRDIFF_TYPE__ ssize_t, register_t;
typedef long off_t, blksize_t, blkcnt_t, suseconds_t;
typedef unsigned long ino_t, fsblkcnt_t, fsfilcnt_t, pthread_t;
typedef __SIZE_TYPE__ nlink_t;
typedef int pid_t, key_t;
typedef unsigned mode_t, uid_t, gid_t, id_t;
typedef __uint8_t u_int8_t;
typedef __uint16_t u_int16_t;
typedef __uint32_t u_int32_t;
typedef __uint64_t u_int64_t, dev_t;
#ifdef __USE_MISC
#include <endian.h>
#include <sys/select.h>
typedef unsigned char u_char;
typedef unsigned short u_short, ushort;
typedef unsigned u_int, uint;
typedef unsigned long u_long, ulong;
typedef __int64_t quad_t, loff_t;
typedef __uint64_t u_quad_t;
typedef char *caddr_t;
#endif
#ifdef _XOPEN_SOURCE
typedef __uint32_t useconds_t;
#endif
