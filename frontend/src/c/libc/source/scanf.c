extern FILE *stdin;
extern int vfscanf(FILE *, const char *, va_list), vsscanf(const char *, const char *, va_list);

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }

int scanf(const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfscanf(stdin, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int fscanf(FILE *f, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfscanf(f, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int sscanf(const char *s, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vsscanf(s, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

/* The names that glibc's headers give them. */
int __isoc99_vscanf(const char *format, va_list list) { return vfscanf(stdin, format, list); }
int __isoc99_vfscanf(FILE *f, const char *format, va_list list) { return vfscanf(f, format, list); }
int __isoc99_vsscanf(const char *s, const char *f, va_list list) { return vsscanf(s, f, list); }

int __isoc99_scanf(const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfscanf(stdin, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int __isoc99_fscanf(FILE *f, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vfscanf(f, format, arguments);
    __builtin_va_end(arguments);
    return result;
}

int __isoc99_sscanf(const char *s, const char *format, ...) {
    va_list arguments;
    __builtin_va_start(arguments, format);
    int result = vsscanf(s, format, arguments);
    __builtin_va_end(arguments);
    return result;
}
