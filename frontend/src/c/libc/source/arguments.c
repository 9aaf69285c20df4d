/* Any string that Linux passes to a program. It may end before its block does. */
char *__muprove_any_string(void) {
    size_t n = __muprove_input(0, sizeof(size_t) > 2 ? 131071 : 32766);
    char *s = __muprove_allocate(n + 1);
    __muprove_input_bytes(s, n);
    s[n] = 0;
    return s;
}

char **__muprove_arguments(int argc) {
    char **argv = __muprove_allocate(((size_t)argc + 1) * sizeof *argv);
    for (int i = 0; i < argc; i++) argv[i] = __muprove_any_string();
    argv[argc] = 0;
    return argv;
}
