//! The one place where a user's file becomes text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use muprove_ir::Diagnostic;

/// The size limit on a file, and on what the preprocessor makes of it.
pub const LARGEST_FILE: u64 = 64 << 20;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "<standard input>".to_owned() } else { path.display().to_string() }
}

/// The text of a file in UTF-8, UTF-16 or Latin-1, with `\n` as its only line ending.
pub fn load(path: &Path) -> Result<String, Diagnostic> {
    load_up_to(path, LARGEST_FILE)
}

pub fn load_up_to(path: &Path, limit: u64) -> Result<String, Diagnostic> {
    let refuse =
        |cause: String| Diagnostic::at(None, format!("cannot read {}: {cause}", name(path)));
    let too_large = || refuse(format!("it is larger than the limit of {} MiB", limit >> 20));
    let (source, length): (Box<dyn Read>, _) = match is_standard_input(path) {
        true => (Box::new(std::io::stdin()), 0),
        false => {
            let file = File::open(path).map_err(|error| refuse(error.to_string()))?;
            let length = file.metadata().map_or(0, |own| own.len());
            (Box::new(file), length)
        }
    };
    if length > limit {
        return Err(too_large());
    }
    // A pipe shows its length only as it is read.
    let mut bytes = Vec::with_capacity(length as usize);
    source.take(limit + 1).read_to_end(&mut bytes).map_err(|error| refuse(error.to_string()))?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    decode(bytes).ok_or_else(|| refuse("it is not text in UTF-8, UTF-16 or Latin-1".into()))
}

fn decode(bytes: Vec<u8>) -> Option<String> {
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
            bytes.iter().map(|&byte| char::from(byte)).collect()
        }),
    };
    (!text.contains('\0')).then(|| normalised(text))
}

/// Whether a file is in Latin-1, so that each of its letters is one byte to a compiler.
pub(crate) fn is_latin(path: &Path) -> bool {
    let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
    !bytes.contains(&0) && std::str::from_utf8(&bytes).is_err()
}

/// The text without a byte-order mark, and with `\n` as its only line ending.
pub fn normalised(text: String) -> String {
    let bare = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    if bare.len() == text.len() && !text.contains('\r') {
        return text;
    }
    bare.replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<_, _>>().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let units =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 7] = [
            "a é\nb".into(),
            "\u{FEFF}a é\r\nb".into(),
            b"a \xE9\rb".into(),
            units("\u{FEFF}a é\r\nb", u16::to_le_bytes),
            units("\u{FEFF}a é\nb", u16::to_be_bytes),
            units("a é\nb", u16::to_le_bytes),
            units("a é\nb", u16::to_be_bytes),
        ];
        for bytes in saved {
            assert_eq!(decode(bytes).as_deref(), Some("a é\nb"));
        }
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(decode(b"\x7FELF\x02\0\0\0".into()), None);
        assert_eq!(decode(b"\xFF\xFEa".into()), None);
    }
}
