/* Reads a format's length modifier. Gives the size of the integer that it stands for. */
int __muprove_modifier(const char **format) {
    int c = **format;
    if (c != 'h' && c != 'l' && c != 'L' && c != 'q' && c != 'j' && c != 'z' && c != 't')
        return sizeof(int);
    int next = *++*format, twice = next == c && (c == 'h' || c == 'l');
    *format += twice;
    return c == 'h'               ? (twice ? 1 : sizeof(short))
           : c == 'l' && !twice   ? sizeof(long)
           : c == 'z' || c == 't' ? sizeof(size_t)
                                  : sizeof(long long);
}

/* Reads a width or a precision, which stops growing once it is past INT_MAX. */
long long __muprove_width(const char **format) {
    long long n = 0;
    for (int c; c = **format, c >= '0' && c <= '9'; ++*format)
        n = n > INT_MAX ? n : n * 10 + c - '0';
    return n;
}

void __muprove_store(void *p, int size, long long value) {
    if (size == sizeof(int)) *(int *)p = value;
    else if (size == sizeof(long)) *(long *)p = value;
    else if (size == sizeof(long long)) *(long long *)p = value;
    else if (size == sizeof(short)) *(short *)p = value;
    else *(char *)p = value;
}
