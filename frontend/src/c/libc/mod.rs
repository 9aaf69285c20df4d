//! The C library, which is written in C, and our own standard headers.
//!
//! The files in `source` are not preprocessed, and each is read only if the program needs one of
//! its definitions. Those start in the first column, with their name on that line.

pub mod formats;

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

macro_rules! texts {
    ($folder:literal: $($name:literal)*) => { &[$(($name, include_str!(concat!($folder, "/", $name)))),*] };
}

/// They say the same on every machine.
pub const HEADERS: &[(&str, &str)] = texts!("include":
    "alloca.h" "arpa/inet.h" "assert.h" "byteswap.h" "ctype.h" "endian.h" "errno.h" "fcntl.h"
    "features.h" "float.h" "inttypes.h" "iso646.h" "limits.h" "math.h" "muprove/mbstate.h"
    "muprove/null.h" "muprove/seek.h" "muprove/signed.h" "muprove/size.h" "muprove/threads.h" "muprove/time.h"
    "muprove/wait.h" "pthread.h" "sched.h" "semaphore.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h" "stddef.h" "stdint.h"
    "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h" "sys/select.h" "sys/types.h"
    "threads.h" "time.h" "uchar.h" "unistd.h" "wchar.h"
);

const SOURCES: &[(&str, &str)] = texts!("source":
    "abort.c" "arguments.c" "arithmetic.c" "bits.c" "byte_order.c" "calendar.c" "clock.c"
    "compare.c" "copy.c" "ctype.c" "ctype_classes.c" "ctype_lower.c" "ctype_upper.c"
    "descriptor.c" "environment.c" "errno.c" "exit.c" "files.c" "format.c" "get.c" "heap.c"
    "length.c" "math.c" "memory.c" "modifier.c" "printf.c" "process.c" "put.c" "random.c" "scan.c"
    "scan_outcome.c" "scanf.c" "search.c" "sort.c" "sprintf.c" "stream.c" "strerror.c" "strtod.c"
    "strtol.c" "thread.c" "thread_c11.c" "thread_data.c" "thread_locks.c" "token.c" "wide.c"
);

/// What stands before each file.
pub const PRELUDE: &str = include_str!("source/prelude.h");

static DEFINITIONS: LazyLock<HashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let defines = |line: &'static str| {
        let other =
            ["static", "extern", "typedef", "enum"].iter().any(|word| line.starts_with(word));
        let end =
            line.find(['(', '[', '=', ';']).filter(|_| !other && line.starts_with(is_letter))?;
        line[..end].trim_end().rsplit(|own| !is_letter(own) && !own.is_ascii_digit()).next()
    };
    SOURCES
        .iter()
        .flat_map(|&file| file.1.lines().filter_map(defines).map(move |name| (name, file)))
        .collect()
});

static STANDARD: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("standard.txt").split_whitespace().collect());

fn is_letter(own: char) -> bool {
    own.is_ascii_alphabetic() || own == '_'
}

/// The name and the text of the file that defines a function or an object.
pub fn file_of(name: &str) -> Option<(&'static str, &'static str)> {
    DEFINITIONS.get(name).copied()
}

pub fn defines(name: &str) -> bool {
    DEFINITIONS.contains_key(name)
}

/// Whether ISO C, POSIX or glibc has a function of this name. Those that start with two underscores
/// are the implementation's, but for the verifiers' own.
pub fn is_standard(name: &str) -> bool {
    let reserved =
        ["__isoc", "__libc_", "__ctype_", "__overflow", "__uflow", "_IO_", "__xpg_", "__f"];
    STANDARD.contains(name)
        || reserved.iter().any(|own| name.starts_with(own))
        || name.starts_with("__") && name.ends_with("_chk")
}

/// The library's own copy of what it says that it does not model.
pub fn phrase(text: &str) -> Option<&'static str> {
    SOURCES
        .iter()
        .find_map(|file| file.1.find(text).map(|start| &file.1[start..start + text.len()]))
}
