#pragma once
#define _STDIO_H 1
#include <muprove/mbstate.h>
#include <muprove/seek.h>
#include <muprove/null.h>
#include <muprove/size.h>
typedef struct _IO_FILE FILE;
typedef struct { long __pos; __mbstate_t __state; } fpos_t;
extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr
#define EOF (-1)
int printf(const char *, ...), fprintf(FILE *, const char *, ...);
int sprintf(char *, const char *, ...), snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __builtin_va_list), vfprintf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);
int scanf(const char *, ...), fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...), vsscanf(const char *, const char *, __builtin_va_list);
int vscanf(const char *, __builtin_va_list), vfscanf(FILE *, const char *, __builtin_va_list);
int puts(const char *), fputs(const char *, FILE *), putchar(int), putc(int, FILE *);
int fputc(int, FILE *), getchar(void), getc(FILE *), fgetc(FILE *), ungetc(int, FILE *);
int fflush(FILE *), fclose(FILE *), feof(FILE *), ferror(FILE *);
int fseek(FILE *, long, int), fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
int remove(const char *), rename(const char *, const char *), setvbuf(FILE *, char *, int, size_t);
long ftell(FILE *);
char *fgets(char *, int, FILE *), *tmpnam(char *);
FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *);
FILE *tmpfile(void);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
void perror(const char *), rewind(FILE *), clearerr(FILE *), setbuf(FILE *, char *);
#if __STDC_VERSION__ < 201112L
char *gets(char *);
#endif
#ifdef __USE_POSIX
FILE *fdopen(int, const char *), *popen(const char *, const char *);
int fileno(FILE *), pclose(FILE *), fseeko(FILE *, long, int), ftrylockfile(FILE *);
int getc_unlocked(FILE *), getchar_unlocked(void);
int putc_unlocked(int, FILE *), putchar_unlocked(int);
long ftello(FILE *);
void flockfile(FILE *), funlockfile(FILE *);
#endif
#ifdef __USE_XOPEN2K8
typedef __builtin_va_list va_list;
typedef long off_t;
typedef __PTRDIFF_TYPE__ ssize_t;
ssize_t getline(char **, size_t *, FILE *), getdelim(char **, size_t *, int, FILE *);
int dprintf(int, const char *, ...), vdprintf(int, const char *, __builtin_va_list);
FILE *fmemopen(void *, size_t, const char *), *open_memstream(char **, size_t *);
#endif
#ifdef __MUPROVE_XSI
#define P_tmpdir "/tmp"
char *tempnam(const char *, const char *);
#endif
#ifdef __USE_MISC
int feof_unlocked(FILE *), ferror_unlocked(FILE *);
int fgetc_unlocked(FILE *), fputc_unlocked(int, FILE *);
#endif
#ifdef __USE_GNU
int fputs_unlocked(const char *, FILE *);
int asprintf(char **, const char *, ...), vasprintf(char **, const char *, __builtin_va_list);
#endif
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 238328
#ifdef __USE_POSIX
#define L_ctermid 9
#endif
#ifdef __USE_GNU
#define L_cuserid 9
#define RENAME_NOREPLACE 1
#define RENAME_EXCHANGE 2
#define RENAME_WHITEOUT 4
#define SEEK_DATA 3
#define SEEK_HOLE 4
#endif
