//! Supplies the tokens that compilers do without and lang-c insists on: the `int` that old C
//! leaves implicit, and an empty statement between a label and a `}` or a declaration.

use std::collections::HashSet;

use super::token::{Kind, Token};

const TYPES: [&str; 13] = [
    "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool",
    "struct", "union", "enum",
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
    let mut repaired = Vec::with_capacity(tokens.len());
    // Every word of a file-scope `typedef`, which is more than the names of types.
    let mut in_typedefs = HashSet::new();
    let (mut depth, mut in_typedef, mut in_function, mut at_start) = (0usize, false, false, true);
    for (position, token) in tokens.iter().enumerate() {
        let (word, next) = (text(position), text(position + 1));
        if at_start && word == ";" {
            continue;
        }
        let reserved = word.starts_with("__") && word.ends_with("__")
            || ["__attribute", "__asm", "asm", "typeof", "__typeof"].contains(&word)
            || word.starts_with('_') && word[1..].starts_with(char::is_uppercase) && next == "(";
        let declared = name(position) && ["(", ";", ",", "="].contains(&next);
        if at_start && declared && !reserved && !in_typedefs.contains(word) {
            repaired.push(Token::supplied(Kind::Word, "int", token.span));
        }
        repaired.push(token.clone());
        let declaration_follows = TYPES.contains(&next)
            || QUALIFIERS.contains(&next)
            || name(position + 1) && name(position + 2) && !next.starts_with("__");
        if word == ":" && (next == "}" || declaration_follows) {
            repaired.push(Token::supplied(Kind::Punctuator, ";", token.span));
        }

        if in_typedef && depth == 0 {
            in_typedefs.insert(word);
        }
        at_start &= QUALIFIERS.contains(&word);
        match word {
            "typedef" if depth == 0 => in_typedef = true,
            "{" => {
                let previous = position.checked_sub(1).map_or("", text);
                in_function |= depth == 0 && !in_typedef && [")", ";"].contains(&previous);
                depth += 1;
            }
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && (word == ";" || word == "}" && in_function) {
            (in_typedef, in_function, at_start) = (false, false, true);
        }
    }
    repaired
}
