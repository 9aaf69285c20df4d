extern FILE *stdin;
extern int __muprove_scans(FILE *);
extern long long __muprove_choose(FILE *, long long, long long);
extern void __muprove_stop(FILE *, int);

int __muprove_scan_outcome(int conversions) {
    int open = __muprove_scans(stdin);
    int result = __muprove_choose(stdin, EOF, conversions), last = __muprove_input(0, 1);
    __muprove_stop(stdin, open && (result == EOF || last));
    return open ? result : EOF;
}
