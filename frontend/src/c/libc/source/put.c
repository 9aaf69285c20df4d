/* Output succeeds on a stream that is open for it. */
extern FILE *stdout;
extern int __muprove_writes(FILE *);
extern size_t strlen(const char *);
extern void __muprove_string(const char *);

int fputc(int c, FILE *f) { return __muprove_writes(f) ? (unsigned char)c : EOF; }
int putc(int c, FILE *f) { return fputc(c, f); }
int putchar(int c) { return fputc(c, stdout); }
int _IO_putc(int c, FILE *f) { return fputc(c, f); }
int putc_unlocked(int c, FILE *f) { return fputc(c, f); }
int fputc_unlocked(int c, FILE *f) { return fputc(c, f); }
int putchar_unlocked(int c) { return fputc(c, stdout); }

int fputs(const char *s, FILE *f) {
    __muprove_string(s);
    return __muprove_writes(f) || !*s ? 1 : EOF;
}

int fputs_unlocked(const char *s, FILE *f) { return fputs(s, f); }

int puts(const char *s) {
    size_t n = strlen(s);
    if (!__muprove_writes(stdout)) return EOF;
    return n < INT_MAX ? n + 1 : INT_MAX;
}

size_t fwrite(const void *block, size_t size, size_t count, FILE *f) {
    if (size == 0 || count == 0) return 0;
    __muprove_readable(block, size * count);
    return __muprove_writes(f) ? count : 0;
}

void perror(const char *s) {
    if (s) __muprove_string(s);
}
