struct timespec { long seconds, nanoseconds; };
struct timeval { long seconds, microseconds; };

/* Linux counts nanoseconds in 63 bits. */
static const long long last_second = sizeof(long) > 4 ? 9223372035 : 2147483647;

/* The last reading of each clock that cannot go back. */
static struct timespec readings[8];
static long ticks;
/* How far a sleep moves those clocks is not modelled. */
static int slept;

static int invalid(void) {
    errno = EINVAL;
    return -1;
}

/* This and clock give -1 if they have no answer. */
long time(long *result) {
    long now = __muprove_input(-1, last_second);
    if (result) *result = now;
    return now;
}

long clock(void) {
    long long most = sizeof(long) > 4 ? last_second * 1000000 : last_second;
    long now = __muprove_input(ticks - 1, most);
    if (now < ticks) return -1;
    return ticks = now;
}

int gettimeofday(struct timeval *now, void *zone) {
    if (now) {
        now->seconds = __muprove_input(0, last_second);
        now->microseconds = __muprove_input(0, 999999);
    }
    if (zone) __muprove_unknown_bytes(zone, 2 * sizeof(int));
    return 0;
}

int clock_gettime(int id, struct timespec *now) {
    if (id == 0 || id == 5) {
        now->seconds = __muprove_input(0, last_second);
        now->nanoseconds = __muprove_input(0, 999999999);
    } else if (id > 0 && id < 8) {
        long before = readings[id].seconds, fraction = readings[id].nanoseconds;
        long seconds =
            slept ? __muprove_unknown(before, last_second) : __muprove_input(before, last_second);
        now->seconds = readings[id].seconds = seconds;
        now->nanoseconds = readings[id].nanoseconds =
            __muprove_input(seconds == before ? fraction : 0, 999999999);
    } else if (id >= 16) {
        return invalid();
    } else {
        __muprove_unmodelled("clocks of devices, alarms and other processes");
    }
    return 0;
}

int timespec_get(struct timespec *now, int base) {
    if (base != 1) return 0;
    clock_gettime(0, now);
    return base;
}

/* No signal cuts a sleep short. */
unsigned sleep(unsigned seconds) { return slept = 1, 0; }
int usleep(__typeof__(0xffffffff) microseconds) { return slept = 1, 0; }

int nanosleep(const struct timespec *span, struct timespec *left) {
    if (!span) {
        errno = 14 /* EFAULT */;
        return -1;
    }
    if (span->seconds < 0 || span->nanoseconds < 0 || span->nanoseconds > 999999999)
        return invalid();
    slept = 1;
    return 0;
}
