#pragma once
/* For the C locale. C leaves open which true value a test gives, and here it is 1. */
#define __between(c, low, high) ((c) >= (low) && (c) <= (high))
static int isdigit(int c) { return __between(c, '0', '9'); }
static int islower(int c) { return __between(c, 'a', 'z'); }
static int isupper(int c) { return __between(c, 'A', 'Z'); }
static int isalpha(int c) { return __between(c, 'a', 'z') || __between(c, 'A', 'Z'); }
static int isalnum(int c) { return __between(c, '0', '9') || isalpha(c); }
static int isxdigit(int c) { return __between(c, 'a', 'f') || __between(c, 'A', 'F') || isdigit(c); }
static int isspace(int c) { return __between(c, '\t', '\r') || c == ' '; }
static int isblank(int c) { return c == '\t' || c == ' '; }
static int isprint(int c) { return __between(c, ' ', '~'); }
static int isgraph(int c) { return __between(c, '!', '~'); }
static int iscntrl(int c) { return __between(c, 0, 31) || c == 127; }
static int ispunct(int c) { return __between(c, '!', '~') && !isalnum(c); }
static int tolower(int c) { return __between(c, 'A', 'Z') ? c + 32 : c; }
static int toupper(int c) { return __between(c, 'a', 'z') ? c - 32 : c; }
