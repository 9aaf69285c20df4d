extern void __muprove_string(const char *);

struct tm {
    int second, minute, hour, day, month, year, weekday, day_of_year, summer;
    long offset;
    const char *zone;
};

static struct tm shared;
static char zone[16];

struct tm *gmtime_r(const long *time, struct tm *tm) {
    long long t = *time, rest = t % 86400, days = t / 86400 - (rest < 0);
    rest += rest < 0 ? 86400 : 0;
    /* Counted from 1 March 2000, each cycle of 400, 100 or 4 years ends in its leap day. */
    long long day = (days - 11017) % 146097, eras = (days - 11017) / 146097 - (day < 0);
    day += day < 0 ? 146097 : 0;
    long long centuries = day == 146096 ? 3 : day / 36524;
    day -= centuries * 36524;
    long long fours = day / 1461;
    day -= fours * 1461;
    long long years = day == 1460 ? 3 : day / 365;
    day -= years * 365;
    int month = (5 * day + 2) / 153, leap = years == 0 && (fours > 0 || centuries == 0);
    long long year = 100 + 400 * eras + 100 * centuries + 4 * fours + years + (month >= 10);
    if (year > INT_MAX || year < -INT_MAX - 1) {
        __muprove_unknown_bytes(tm, sizeof *tm);
        errno = EOVERFLOW;
        return 0;
    }
    tm->second = rest % 60;
    tm->minute = rest / 60 % 60;
    tm->hour = rest / 3600;
    tm->day = day - (153 * month + 2) / 5 + 1;
    tm->month = (month + 2) % 12;
    tm->year = year;
    tm->weekday = (days % 7 + 11) % 7;
    tm->day_of_year = month >= 10 ? day - 306 : day + 59 + leap;
    tm->summer = tm->offset = 0;
    tm->zone = "GMT";
    return tm;
}

/* The time zone is not modelled. */
struct tm *localtime_r(const long *time, struct tm *tm) {
    long long t = *time, year = 70 + t / 31556952;
    if (year >= INT_MAX - 2 || year <= 2 - INT_MAX)
        __muprove_unmodelled("years past the range of int");
    tm->second = __muprove_unknown(0, 60);
    tm->minute = __muprove_unknown(0, 59);
    tm->hour = __muprove_unknown(0, 23);
    tm->day = __muprove_unknown(1, 31);
    tm->month = __muprove_unknown(0, 11);
    tm->year = __muprove_unknown(year - 2, year + 1);
    tm->weekday = __muprove_unknown(0, 6);
    tm->day_of_year = __muprove_unknown(0, 365);
    tm->summer = __muprove_unknown(0, 1);
    tm->offset = __muprove_unknown(-93599, 93599);
    __muprove_unknown_bytes(zone, sizeof zone - 1);
    tm->zone = zone;
    return tm;
}

struct tm *gmtime(const long *time) { return gmtime_r(time, &shared); }
struct tm *localtime(const long *time) { return localtime_r(time, &shared); }

/* Days from 1970 to the first of a month, which is counted from January 1900. */
static long long days_before(long long months) {
    long long month = (months - 2) % 12, year = 1900 + (months - 2) / 12 - (month < 0);
    month += month < 0 ? 12 : 0;
    long long rest = year % 400, eras = year / 400 - (rest < 0);
    rest += rest < 0 ? 400 : 0;
    return eras * 146097 + rest * 365 + rest / 4 - rest / 100 + (153 * month + 2) / 5 - 719468;
}

static long long seconds(const struct tm *tm) {
    long long days = days_before(tm->year * 12ll + tm->month) + tm->day - 1;
    return days * 86400 + tm->hour * 3600ll + tm->minute * 60ll + tm->second;
}

static long overflow(void) {
    errno = EOVERFLOW;
    return -1;
}

long timegm(struct tm *tm) {
    long long exact = seconds(tm);
    long t = exact;
    struct tm normal;
    if (t != exact || !gmtime_r(&t, &normal)) return overflow();
    *tm = normal;
    return t;
}

long mktime(struct tm *tm) {
    long long utc = seconds(tm), local = __muprove_unknown(utc - 172800, utc + 172800);
    long t = local;
    if (t != local) return overflow();
    localtime_r(&t, tm);
    return t;
}

/* Texts of dates are not modelled. */
static char date[26];

char *asctime_r(const struct tm *tm, char *text) {
    __muprove_readable(tm, 7 * sizeof(int));
    if (tm->year < -900 || tm->year > 8099 || tm->day < 0 || tm->day > 99 || tm->hour < 0 ||
        tm->hour > 99 || tm->minute < 0 || tm->minute > 99 || tm->second < 0 || tm->second > 99)
        __muprove_unmodelled("texts of dates with a field out of range");
    __muprove_unknown_bytes(text, 24);
    text[24] = '\n';
    text[25] = 0;
    return text;
}

char *ctime_r(const long *time, char *text) {
    struct tm tm;
    return asctime_r(localtime_r(time, &tm), text);
}

char *asctime(const struct tm *tm) { return asctime_r(tm, date); }
char *ctime(const long *time) { return asctime_r(localtime(time), date); }

size_t strftime(char *text, size_t size, const char *format, const struct tm *tm) {
    __muprove_string(format);
    __muprove_readable(tm, 9 * sizeof(int));
    if (size == 0) return 0;
    size_t n = __muprove_unknown(0, size <= INT_MAX ? size - 1 : INT_MAX);
    /* A text that does not fit gives 0, and leaves a part of itself. */
    __muprove_unknown_bytes(text, n ? n : size);
    if (n) text[n] = 0;
    return n;
}
