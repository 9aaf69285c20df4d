//! The signs of a property that is pasted from a paper or a word processor.

const SIGNS: [(&str, &str); 26] = [
    ("⟨〈", "<"),
    ("⟩〉", ">"),
    ("∧⋀", "&&"),
    ("∨⋁", "||"),
    ("¬", "!"),
    ("→⇒⟶⟹⊃", "->"),
    ("↔⇔⟷⟺", "<->"),
    ("≤⩽≦", "<="),
    ("≥⩾≧", ">="),
    ("≠", "!="),
    ("µμ𝜇", "mu "),
    ("ν𝜈", "nu "),
    ("λ𝜆", "\\"),
    ("□◻☐⬜", "[]"),
    ("◇◊⋄♢♦", "<>"),
    ("○◯", " X "),
    ("∀", " A "),
    ("∃", " E "),
    ("⊤", "true"),
    ("⊥", "false"),
    ("−–‐‑", "-"),
    ("×·⋅∗", "*"),
    ("“”„″«»", "\""),
    ("‘’′", "'"),
    ("\u{A0}\u{2002}\u{2003}\u{2009}\u{200A}\u{202F}\u{3000}", " "),
    ("\u{200B}\u{2060}\u{FEFF}\u{AD}", ""),
];

/// The text in the signs of the grammar.
pub fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.to_owned();
    }
    let sign = |own: char| SIGNS.iter().find(|(signs, _)| signs.contains(own)).map(|own| own.1);
    let mut plain = String::new();
    for (position, own) in text.char_indices() {
        // Single quotes around more than a character constant stand for double ones.
        let (before, after) = text.split_at(position);
        let quoted = match own {
            '‘' => after[own.len_utf8()..].split_once('’').map(|own| own.0),
            '’' => before.rsplit_once('‘').map(|own| own.1),
            _ => None,
        };
        match sign(own) {
            _ if quoted.is_some_and(|own| own.trim_start_matches('\\').chars().count() > 1) => {
                plain.push('"')
            }
            Some(sign) => plain.push_str(sign),
            None => plain.push(own),
        }
    }
    plain
}
