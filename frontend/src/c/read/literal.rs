//! The code units of string literals and character constants.

use super::token::Token;

/// What a literal's prefix says that its units are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prefix {
    None,
    Utf16,
    Utf32,
    Wide,
}

/// The units of adjacent literals, without a final zero, or what is wrong with them. The letters of
/// a `latin` file are one byte each.
pub fn units(tokens: &[Token], latin: bool) -> Result<(Prefix, Vec<u32>), &'static str> {
    let prefix_of = |token: &Token| match token.text.split(['"', '\'']).next() {
        Some("u") => Prefix::Utf16,
        Some("U") => Prefix::Utf32,
        Some("L") => Prefix::Wide,
        _ => Prefix::None,
    };
    let (prefix, mut units) =
        (tokens.iter().map(prefix_of).max().unwrap_or(Prefix::None), Vec::new());
    for token in tokens {
        let quoted = token.text.trim_start_matches(['u', 'U', 'L', '8']);
        let mut rest = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
        while let Some(first) = rest.chars().next() {
            rest = &rest[first.len_utf8()..];
            match first {
                '\\' => rest = escape(rest, prefix, &mut units)?,
                _ if latin => units.push(first.into()),
                _ => encode(first, prefix, &mut units),
            }
        }
    }
    Ok((prefix, units))
}

/// Takes what follows a backslash, and gives the text after it.
fn escape<'a>(
    text: &'a str,
    prefix: Prefix,
    units: &mut Vec<u32>,
) -> Result<&'a str, &'static str> {
    let number = |from: usize, radix: u32, most: usize| {
        let digits = text[from..].chars().map_while(|own| own.to_digit(radix)).take(most);
        let value = digits.clone().fold(0u32, |sum, own| sum.wrapping_mul(radix).wrapping_add(own));
        let length = digits.count();
        (length > 0).then(|| (value, &text[from + length..])).ok_or("this escape has no digits")
    };
    let first = text.chars().next().ok_or("this escape is incomplete")?;
    let (unit, rest) = match first {
        '0'..='7' => number(0, 8, 3)?,
        'x' => number(1, 16, usize::MAX)?,
        'u' | 'U' => {
            let (code, rest) = number(1, 16, if first == 'u' { 4 } else { 8 })?;
            encode(char::from_u32(code).ok_or("this escape names no character")?, prefix, units);
            return Ok(rest);
        }
        'e' | 'E' => (27, &text[1..]),
        _ if let Some(position) = "abtnvfr".find(first) => (7 + position as u32, &text[1..]),
        _ => {
            encode(first, prefix, units);
            return Ok(&text[first.len_utf8()..]);
        }
    };
    units.push(unit);
    Ok(rest)
}

fn encode(letter: char, prefix: Prefix, units: &mut Vec<u32>) {
    match prefix {
        Prefix::None => units.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        Prefix::Utf16 => {
            units.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|&own| u32::from(own)))
        }
        Prefix::Utf32 | Prefix::Wide => units.push(letter.into()),
    }
}
