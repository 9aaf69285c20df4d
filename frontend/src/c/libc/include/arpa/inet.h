#pragma once
#define _ARPA_INET_H 1
#include <endian.h>
#include <sys/types.h>
typedef __uint8_t uint8_t;
typedef __uint16_t uint16_t, in_port_t, sa_family_t;
typedef __uint32_t uint32_t, in_addr_t, socklen_t;
typedef __uint64_t uint64_t;
struct in_addr { in_addr_t s_addr; };
uint16_t htons(uint16_t), ntohs(uint16_t);
uint32_t htonl(uint32_t), ntohl(uint32_t);
in_addr_t inet_addr(const char *);
char *inet_ntoa(struct in_addr);
const char *inet_ntop(int, const void *, char *, socklen_t);
int inet_pton(int, const char *, void *), inet_aton(const char *, struct in_addr *);
#define INADDR_ANY ((in_addr_t)0)
#define INADDR_LOOPBACK ((in_addr_t)0x7f000001)
#define INADDR_BROADCAST ((in_addr_t)0xffffffff)
#define INADDR_NONE ((in_addr_t)0xffffffff)
#define INET6_ADDRSTRLEN 46
#define AF_UNSPEC 0
#define AF_UNIX 1
#define AF_INET 2
#define AF_INET6 10
#define INET_ADDRSTRLEN 16
#define IPPROTO_IP 0
#define IPPROTO_ICMP 1
#define IPPROTO_TCP 6
#define IPPROTO_UDP 17
#define IPPROTO_IPV6 41
#define IPPROTO_RAW 255
#define PF_UNSPEC 0
#define PF_UNIX 1
#define PF_INET 2
#define PF_INET6 10
