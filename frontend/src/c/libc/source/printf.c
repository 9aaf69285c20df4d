extern FILE *stdout;
extern int __muprove_format(char *, size_t, const char *, va_list), __muprove_writes(FILE *);

int vfprintf(FILE *f, const char *format, va_list arguments) {
    return __muprove_writes(f) ? __muprove_format(0, 0, format, arguments) : -1;
}

int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }

int fprintf(FILE *f, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfprintf(f, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int printf(const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfprintf(stdout, format, arguments);
    __builtin_va_end(arguments);
    return result;
}
