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
    if (year >= INT_MAX - 2 || year <= 2 - INT_MAX) __muprove_unmodelled("years past the range of int");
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
