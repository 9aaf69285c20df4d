//! The macros by which gcc describes a target, and the built-in functions that are macros here.

use crate::c::target::{DataModel, Rank, Target};

const BUILTINS: &str = include_str!("../libc/builtins.h");

/// Whether a word is one of the built-in functions.
pub fn is_builtin(word: &str) -> bool {
    word.starts_with("__sync_")
        || word.starts_with("__atomic_")
        || word.starts_with("__builtin_") && word.contains("_overflow")
}

/// The preprocessor's flags for the target.
pub fn flags(target: &Target) -> Vec<String> {
    let mut flags = vec!["-fsigned-char".to_owned()];
    for line in BUILTINS.replace("\\\n", "").lines() {
        if let Some((head, body)) =
            line.strip_prefix("#define ").and_then(|own| own.split_once(')'))
        {
            flags.push(format!("-D{head})={body}"));
        }
    }
    if target.model == DataModel::Lp64 && cfg!(target_arch = "x86_64") {
        return flags;
    }
    let host = "__LP64__ _LP64 __x86_64__ __x86_64 __amd64__ __amd64 __SIZEOF_INT128__";
    let own: &[&str] = match target.model {
        DataModel::Lp64 => &[],
        DataModel::Ilp32 => &["-D__ILP32__", "-D_ILP32", "-D__i386__", "-D__i386"],
        DataModel::Ip16 => &["-U__SSE__", "-U__SSE2__"],
    };
    flags.extend(host.split(' ').filter(|_| !own.is_empty()).map(|name| format!("-U{name}")));
    flags.extend(own.iter().map(|&flag| flag.to_owned()));
    for (name, value) in sizes(target) {
        flags.extend([format!("-U{}", name.trim_end_matches("(c)")), format!("-D{name}={value}")]);
    }
    flags
}

fn sizes(target: &Target) -> Vec<(String, String)> {
    use Rank::{Char, Int, Long, LongLong, Short};
    let Target { size, bits_32, bits_64, wide_character, .. } = *target;
    let fast = |rank: Rank| if target.bytes(rank) < target.pointer { size } else { rank };
    let mut types = vec![
        ("PTRDIFF".to_owned(), size, true),
        ("SIZE".to_owned(), size, false),
        ("WCHAR".to_owned(), wide_character, true),
        ("WINT".to_owned(), bits_32, false),
        ("CHAR16".to_owned(), Short, false),
        ("CHAR32".to_owned(), bits_32, false),
        ("SIG_ATOMIC".to_owned(), Int, true),
        ("LONG".to_owned(), Long, true),
        ("INT".to_owned(), Int, true),
    ];
    let mut both = vec![("INTPTR".to_owned(), size), ("INTMAX".to_owned(), bits_64)];
    let bits_16 = if target.int == 2 { Int } else { Short };
    for (bits, rank) in [(8, Char), (16, bits_16), (32, bits_32), (64, bits_64)] {
        both.extend([(format!("INT{bits}"), rank), (format!("INT_LEAST{bits}"), rank)]);
        both.push((format!("INT_FAST{bits}"), if bits == 8 { rank } else { fast(rank) }));
    }
    for (name, rank) in both {
        types.extend([(format!("U{name}"), rank, false), (name, rank, true)]);
    }
    let mut macros = Vec::new();
    for (name, rank, signed) in types {
        let bits = 8 * target.bytes(rank);
        let unsigned = if signed || target.bytes(rank) < target.int { "" } else { "U" };
        let suffix = match rank {
            Long => format!("{unsigned}L"),
            LongLong => format!("{unsigned}LL"),
            _ => unsigned.to_owned(),
        };
        let (sign, most) = (if signed { "signed" } else { "unsigned" }, u64::MAX >> (64 - bits));
        let pasted = if suffix.is_empty() { "c".to_owned() } else { format!("c ## {suffix}") };
        macros.extend([
            (format!("__{name}_TYPE__"), format!("{sign} {}", rank.name())),
            (format!("__{name}_MAX__"), format!("{}{suffix}", most >> u8::from(signed))),
            (format!("__{name}_WIDTH__"), bits.to_string()),
            (format!("__{name}_C(c)"), pasted),
        ]);
    }
    let bytes = [
        ("SIZEOF_INT", target.int),
        ("SIZEOF_LONG", target.long),
        ("SIZEOF_POINTER", target.pointer),
        ("SIZEOF_SIZE_T", target.pointer),
        ("SIZEOF_PTRDIFF_T", target.pointer),
        ("SIZEOF_LONG_DOUBLE", target.long_double),
        ("BIGGEST_ALIGNMENT", target.largest_alignment),
    ];
    macros.extend(bytes.map(|(name, bytes)| (format!("__{name}__"), bytes.to_string())));
    macros
}
