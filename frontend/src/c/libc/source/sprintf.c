extern int __muprove_format(char *, size_t, const char *, va_list);

int vsnprintf(char *out, size_t size, const char *format, va_list arguments) {
    return __muprove_format(out, size, format, arguments);
}

int vsprintf(char *out, const char *format, va_list arguments) {
    return __muprove_format(out, ~(size_t)0, format, arguments);
}

int vasprintf(char **out, const char *format, va_list arguments) {
    char *text = 0;
    /* The first pass measures. It is a loop so that the formatter is expanded once. */
    for (size_t size = 0;;) {
        va_list copy;
        __builtin_va_copy(copy, arguments);
        int n = __muprove_format(text, size, format, copy);
        __builtin_va_end(copy);
        if (text) return *out = text, n;
        if (n < 0 || !(text = __builtin_malloc(size = (size_t)n + 1))) return -1;
    }
}

int snprintf(char *out, size_t size, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = __muprove_format(out, size, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int sprintf(char *out, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vsprintf(out, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int asprintf(char **out, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vasprintf(out, format, arguments);
    __builtin_va_end(arguments);
    return result;
}
