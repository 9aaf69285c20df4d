/* A true result is the class's bit in glibc's table, which has no entry for other arguments. */
static int class(int c, int belongs, int bit) {
    if (c < -128 || c > 255) __muprove_invalid();
    return belongs ? bit : 0;
}

int isupper(int c) { return class(c, c >= 'A' && c <= 'Z', 256); }
int islower(int c) { return class(c, c >= 'a' && c <= 'z', 512); }
int isalpha(int c) { return class(c, (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'), 1024); }
int isspace(int c) { return class(c, c == ' ' || (c >= '\t' && c <= '\r'), 8192); }
int isprint(int c) { return class(c, c >= ' ' && c <= '~', 16384); }
int isgraph(int c) { return class(c, c > ' ' && c <= '~', (int)32768); }
int isblank(int c) { return class(c, c == ' ' || c == '\t', 1); }
int iscntrl(int c) { return class(c, (c >= 0 && c < ' ') || c == 127, 2); }

int isxdigit(int c) {
    int belongs = (c >= '0' && c <= '9') || (c >= 'A' && c <= 'F') || (c >= 'a' && c <= 'f');
    return class(c, belongs, 4096);
}

int ispunct(int c) {
    int low = (c > ' ' && c < '0') || (c > '9' && c < 'A');
    return class(c, low || (c > 'Z' && c < 'a') || (c > 'z' && c <= '~'), 4);
}

int isalnum(int c) {
    return class(c, (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'), 8);
}

/* The header's macro gives the bit, and so does a call through a pointer. gcc folds a direct
   call to 1. */
int __muprove_isdigit(int c) { return class(c, c >= '0' && c <= '9', 2048); }
int __builtin_isdigit(int c) { return c >= '0' && c <= '9'; }
int isdigit(int c) { return c >= '0' && c <= '9' ? __muprove_unknown(1, 2048) : 0; }

/* glibc's tables take a negative `char` to its unsigned value, but for EOF. */
int tolower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c >= -128 && c < -1 ? c + 256 : c; }
int toupper(int c) { return c >= 'a' && c <= 'z' ? c - 32 : c >= -128 && c < -1 ? c + 256 : c; }
int isascii(int c) { return c >= 0 && c < 128; }
int toascii(int c) { return c & 127; }
