//! Supplies the tokens that compilers do without and lang-c insists on: the `int` that old C
//! leaves implicit, the `;` after a struct's last member, an item in an empty literal, and an empty
//! statement after a label, which may stand before a `}` or a declaration.

use std::collections::HashSet;

use super::rewrite::OMITTED;
use super::token::{Kind, Token};

const TYPES: [&str; 17] = [
    "void",
    "char",
    "short",
    "int",
    "long",
    "float",
    "double",
    "signed",
    "unsigned",
    "_Bool",
    "struct",
    "union",
    "enum",
    "__int128",
    "__int128_t",
    "__uint128_t",
    "__auto_type",
];
const QUALIFIERS: [&str; 8] =
    ["typedef", "extern", "static", "auto", "register", "inline", "const", "volatile"];
const BEFORE_A_NAME: [&str; 6] = ["return", "goto", "case", "do", "else", "sizeof"];

pub fn repair(tokens: Vec<Token>) -> Vec<Token> {
    let text = |position: usize| tokens.get(position).map_or("", |token| token.text.as_str());
    let name = |position: usize| {
        let word = text(position);
        tokens.get(position).is_some_and(|token| token.kind == Kind::Word)
            && ![&TYPES[..], &QUALIFIERS, &BEFORE_A_NAME].iter().any(|words| words.contains(&word))
    };
    let mut labels = Labels::default();
    let mut repaired = Vec::with_capacity(tokens.len() + tokens.len() / 64);
    // Every word of a file-scope `typedef`, which is more than the names of types.
    let mut in_typedefs = HashSet::new();
    let mut initialises = false;
    let (mut depth, mut in_typedef, mut in_function, mut at_start) = (0usize, false, false, true);
    for (position, token) in tokens.iter().enumerate() {
        let (word, next) = (text(position), text(position + 1));
        if at_start && word == ";" {
            continue;
        }
        // In a block too, a storage class alone declares an `int`.
        let after_qualifier = depth > 0
            && ["static", "register", "auto", "extern"].contains(&text(position.wrapping_sub(1)))
            && [";", "{", "}"].contains(&text(position.wrapping_sub(2)));
        let reserved = || {
            word.starts_with("__") && word.ends_with("__")
                || ["__attribute", "__asm", "asm", "typeof", "__typeof"].contains(&word)
                || word.starts_with('_') && word[1..].starts_with(char::is_uppercase) && next == "("
        };
        let declared =
            || name(position) && ["(", ";", ",", "=", "["].contains(&next) || word == "*";
        if (at_start || after_qualifier && next != "(")
            && declared()
            && !reserved()
            && !in_typedefs.contains(word)
        {
            repaired.push(Token::supplied(Kind::Word, "int", token.span));
        }
        if word == "}"
            && labels.in_members()
            && ![";", "{"].contains(&text(position.wrapping_sub(1)))
        {
            repaired.push(Token::supplied(Kind::Punctuator, ";", token.span));
        }
        if word == "}" && (in_function || initialises) && ends_empty_literal(&tokens[..position]) {
            repaired.push(Token::supplied(Kind::Word, OMITTED, token.span));
        }
        repaired.push(token.clone());
        if labels.ends_one(&tokens, position) && in_function {
            repaired.push(Token::supplied(Kind::Punctuator, ";", token.span));
        }

        if in_typedef && depth == 0 {
            in_typedefs.insert(word);
        }
        at_start &= QUALIFIERS.contains(&word);
        match word {
            "typedef" if depth == 0 => in_typedef = true,
            "=" if depth == 0 => initialises = true,
            "{" => {
                let previous = position.checked_sub(1).map_or("", text);
                in_function |=
                    depth == 0 && !in_typedef && !initialises && [")", ";"].contains(&previous);
                depth += 1;
            }
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && (word == ";" || word == "}" && in_function) {
            (in_typedef, initialises, in_function, at_start) = (false, false, false, true);
        }
    }
    repaired
}

/// Whether the tokens end in a type in brackets and a `{`.
fn ends_empty_literal(tokens: &[Token]) -> bool {
    let [before @ .., close, open] = tokens else { return false };
    if (close.text.as_str(), open.text.as_str()) != (")", "{") {
        return false;
    }
    let mut depth = 1;
    let mut outside = before.iter().rev().skip_while(|token| {
        depth += i64::from(token.text == ")") - i64::from(token.text == "(");
        depth > 0
    });
    outside.nth(1).is_some_and(|own| {
        ["=", "(", ",", "{", "?", ":", "&", "return", "sizeof"].contains(&own.text.as_str())
    })
}

/// What an open brace holds.
#[derive(PartialEq, Eq)]
enum Brace {
    Members,
    Initialisers,
    Other,
}

/// Finds the labels that start an item of a block.
#[derive(Default)]
struct Labels {
    braces: Vec<Brace>,
    /// Inside a `case`, how many `?` still wait for their `:`.
    case: Option<usize>,
    /// The position at which the present item starts.
    item: usize,
}

impl Labels {
    fn in_members(&self) -> bool {
        self.braces.last() == Some(&Brace::Members)
    }

    /// Whether the token at `position`, the next one in order, is the colon of such a label.
    fn ends_one(&mut self, tokens: &[Token], position: usize) -> bool {
        let before =
            |by: usize| position.checked_sub(by).map_or("", |own| tokens[own].text.as_str());
        let record = |word: &str| word == "struct" || word == "union";
        let mut ends = false;
        match (before(0), self.case) {
            ("{", _) if record(before(1)) || record(before(2)) => self.braces.push(Brace::Members),
            // The items of an initialiser may start with `member:`.
            ("{", _) if ["=", ","].contains(&before(1)) => self.braces.push(Brace::Initialisers),
            ("{", _) => self.braces.push(Brace::Other),
            ("}", _) => _ = self.braces.pop(),
            ("case", _) if self.item == position => self.case = Some(0),
            ("?", Some(open)) => self.case = Some(open + 1),
            (":", Some(0)) => (self.case, ends) = (None, true),
            (":", Some(open)) => self.case = Some(open - 1),
            (":", None) => {
                ends = self.item + 1 == position
                    && tokens[self.item].kind == Kind::Word
                    && self.braces.last() == Some(&Brace::Other);
            }
            _ => {}
        }
        if ends || [";", "{", "}"].contains(&before(0)) {
            self.item = position + 1;
        }
        ends
    }
}
