typedef unsigned short u16;
typedef __typeof__(0xffffffff) u32;
typedef unsigned long long u64;

static u16 swap16(u16 x) { return x % 256 * 256 + x / 256; }
static u32 swap32(u32 x) { return (u32)swap16(x % 65536) * 65536 + swap16(x / 65536); }
static u64 swap64(u64 x) { return (u64)swap32(x % 4294967296) * 4294967296 + swap32(x >> 32); }

u16 __builtin_bswap16(u16 x) { return swap16(x); }
u32 __builtin_bswap32(u32 x) { return swap32(x); }
u64 __builtin_bswap64(u64 x) { return swap64(x); }
u16 __bswap_16(u16 x) { return swap16(x); }
u32 __bswap_32(u32 x) { return swap32(x); }
u64 __bswap_64(u64 x) { return swap64(x); }
u16 htons(u16 x) { return swap16(x); }
u16 ntohs(u16 x) { return swap16(x); }
u32 htonl(u32 x) { return swap32(x); }
u32 ntohl(u32 x) { return swap32(x); }
