#pragma once
#define _UCHAR_H 1
#include <muprove/mbstate.h>
#include <muprove/size.h>
typedef __mbstate_t mbstate_t;
typedef unsigned short char16_t;
typedef __UINT32_TYPE__ char32_t;
size_t mbrtoc16(char16_t *, const char *, size_t, mbstate_t *);
size_t mbrtoc32(char32_t *, const char *, size_t, mbstate_t *);
size_t c16rtomb(char *, char16_t, mbstate_t *), c32rtomb(char *, char32_t, mbstate_t *);
