/* What a descriptor gives and takes is an input, unless the program's own calls have settled it. */
extern int __muprove_wrote_file;
extern void __muprove_error_if(int), __muprove_string(const char *);

struct iovec { void *base; size_t length; };
struct range { int low, high; };

/* These cover the descriptors whose reads, and whose writes, are not modelled. */
static struct range reads = {INT_MAX, -1}, writes = {INT_MAX, -1};
static int highest = 2, closed_any;

static void add(struct range *range, int descriptor) {
    int low = range->low, high = range->high;
    range->low = descriptor < low ? descriptor : low;
    range->high = descriptor > high ? descriptor : high;
}

static int within(const struct range *range, int descriptor) {
    int low = range->low, high = range->high;
    return descriptor >= low && descriptor <= high;
}

static int bad(void) {
    errno = EBADF;
    return -1;
}

/* -1 for an error, or a count up to `n`, of which Linux moves at most 0x7ffff000 at once. */
static ssize_t transfer(int settled, size_t n, int may_end) {
    long long most = n < 0x7ffff000 ? n : 0x7ffff000;
    most = most > (ssize_t)(~(size_t)0 / 2) ? (ssize_t)(~(size_t)0 / 2) : most;
    int least = may_end || n == 0 ? -1 : 0;
    ssize_t count = settled ? __muprove_unknown(least, most) : __muprove_input(least, most);
    __muprove_error_if(count == least);
    return count == least ? -1 : count;
}

static void fill(int settled, void *block, size_t n) {
    if (settled) __muprove_unknown_bytes(block, n);
    else __muprove_input_bytes(block, n);
}

ssize_t read(int descriptor, void *block, size_t n) {
    if (descriptor < 0) return bad();
    int settled = within(&reads, descriptor);
    ssize_t count = transfer(settled, n, 1);
    fill(settled, block, count < 0 ? 0 : count);
    return count;
}

ssize_t write(int descriptor, const void *block, size_t n) {
    if (descriptor < 0) return bad();
    __muprove_readable(block, n);
    return transfer(within(&writes, descriptor), n, 0);
}

static ssize_t transfer_parts(int descriptor, const struct iovec *parts, int count, int reading) {
    if (descriptor < 0) return bad();
    if (count < 0 || count > 1024) {
        errno = EINVAL;
        return -1;
    }
    size_t total = 0;
    for (int i = 0; i < count; i++) {
        if (!reading) __muprove_readable(parts[i].base, parts[i].length);
        total += parts[i].length;
    }
    int settled = within(reading ? &reads : &writes, descriptor);
    ssize_t moved = transfer(settled, total, reading), left = reading ? moved : 0;
    for (int i = 0; i < count && left > 0; i++) {
        size_t length = parts[i].length, n = length < (size_t)left ? length : (size_t)left;
        fill(settled, parts[i].base, n);
        left -= n;
    }
    return moved;
}

ssize_t readv(int d, const struct iovec *parts, int n) { return transfer_parts(d, parts, n, 1); }
ssize_t writev(int d, const struct iovec *parts, int n) { return transfer_parts(d, parts, n, 0); }

int open(const char *path, int flags, ...) {
    __muprove_string(path);
    if (highest == INT_MAX || __muprove_input(0, 1)) {
        __muprove_error_if(1);
        return -1;
    }
    int descriptor =
        closed_any ? __muprove_unknown(0, INT_MAX) : __muprove_input(highest + 1, INT_MAX);
    highest = descriptor > highest ? descriptor : highest;
    if ((flags & 3) == 0) add(&writes, descriptor);
    else __muprove_wrote_file = 1;
    if (__muprove_wrote_file) add(&reads, descriptor);
    return descriptor;
}

int creat(const char *path, unsigned mode) { return open(path, 01101); }

int close(int descriptor) {
    if (descriptor < 0) return bad();
    int again = closed_any && within(&reads, descriptor);
    closed_any = 1;
    add(&reads, descriptor);
    add(&writes, descriptor);
    return transfer(again, 0, 1);
}

long lseek(int descriptor, long offset, int whence) {
    if (descriptor < 0) return bad();
    add(&reads, descriptor);
    /* From the start, it gets there or fails. */
    long position = __muprove_unknown(-1, ~0ul / 2);
    position = whence == 0 && position >= 0 ? (offset < 0 ? -1 : offset) : position;
    __muprove_error_if(position < 0);
    return position;
}

int isatty(int descriptor) {
    int is = descriptor < 0 ? 0 : __muprove_unknown(0, 1);
    __muprove_error_if(!is);
    return is;
}
