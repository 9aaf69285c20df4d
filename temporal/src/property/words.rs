//! Decides which words of a property are operators. Programs do call their variables `A` or `R`,
//! so a word is one only if what follows it can be its operand.

use std::collections::HashSet;

use muprove_ir::{Fixpoint, Quantifier};
use muprove_syntax::Lexeme;

use super::token::Token;
use super::{Binary, Temporal, Unary};

pub fn classify<'s>(
    lexemes: Vec<Lexeme<Token<'s>>>,
    knows: &dyn Fn(&str) -> bool,
) -> Vec<Lexeme<Token<'s>>> {
    let tokens: Vec<Token> = lexemes.iter().map(|lexeme| lexeme.0).collect();
    let readings = readings(&tokens, knows);
    let mut classified = Vec::new();
    let mut expected = Expected::Property;
    for ((token, span), reading) in lexemes.into_iter().zip(readings) {
        let operators = match (token, expected) {
            (Token::Bracketed(text), _) => operators(&text[1..3], true),
            (Token::Word(word), Expected::Operator) => {
                temporal(word).map(|operator| vec![Token::Infix(Binary::Temporal(operator))])
            }
            (Token::Word(_), Expected::Property) => reading,
            _ => None,
        };
        for token in operators.unwrap_or(vec![token]) {
            let after_binder = matches!(classified[..], [.., (Token::Binder(_), _), _]);
            expected = match token {
                Token::Sign(".") if after_binder => Expected::Property,
                _ if token.ends_a_property() => Expected::Operator,
                Token::Arithmetic(_) | Token::Sign("~" | ".") | Token::Binder(_) => Expected::Name,
                Token::Sign("!") if expected == Expected::Name => Expected::Name,
                _ => Expected::Property,
            };
            classified.push((token, span));
        }
    }
    classified
}

/// For higher-order logic, where no word but a binder is an operator: finds the binders, and marks
/// the gap between two operands as an application.
pub fn apply(mut lexemes: Vec<Lexeme<Token<'_>>>) -> Vec<Lexeme<Token<'_>>> {
    let tokens: Vec<Token> = lexemes.iter().map(|lexeme| lexeme.0).collect();
    let mut bound = HashSet::new();
    for (position, (token, _)) in lexemes.iter_mut().enumerate() {
        let rest = &tokens[position + 1..];
        *token = match *token {
            Token::Backslash => Token::Lambda,
            Token::Word(word) => binder(word, rest).unwrap_or(*token),
            other => other,
        };
        if let (Token::Lambda | Token::Binder(_), [Token::Word(name), ..]) = (*token, rest) {
            bound.insert(*name);
        }
    }
    let mut marked: Vec<Lexeme<Token>> = Vec::new();
    for (token, span) in lexemes {
        if let Some(&(before, earlier)) = marked.last() {
            // `at(L)` and `send(1)` are atoms.
            let call = matches!((before, token), (Token::Word(word), Token::Sign("(")) if !bound.contains(word))
                && earlier.end == span.start;
            if before.ends_a_property() && token.starts_a_property() && !call {
                marked.push((Token::Apply, span));
            }
        }
        marked.push((token, span));
    }
    marked
}

fn binder<'s>(word: &str, rest: &[Token]) -> Option<Token<'s>> {
    match (word, rest) {
        ("mu", [Token::Word(_), Token::Sign("."), ..]) => Some(Token::Binder(Fixpoint::Least)),
        ("nu", [Token::Word(_), Token::Sign("."), ..]) => Some(Token::Binder(Fixpoint::Greatest)),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Property,
    Operator,
    /// Part of an expression, where no word is an operator.
    Name,
}

/// For each word, the operators that it is if a property starts there.
fn readings<'s>(tokens: &[Token<'s>], knows: &dyn Fn(&str) -> bool) -> Vec<Option<Vec<Token<'s>>>> {
    let mut readings = vec![None; tokens.len()];
    // Whether the text from each token on can start an operand, and whether it can follow one.
    let (mut starts, mut follows) = (false, true);
    for (position, token) in tokens.iter().enumerate().rev() {
        let rest = &tokens[position + 1..];
        (starts, follows) = match *token {
            Token::Word(word) => {
                let after_group = after_group(rest);
                let arithmetic = matches!(rest.first(), Some(Token::Arithmetic(_)))
                    || matches!(after_group, Some(Token::Arithmetic(_)));
                readings[position] = match (word, rest) {
                    _ if let Some(binder) = binder(word, rest) => Some(vec![binder]),
                    ("AP", [Token::Sign("("), ..]) => None,
                    _ if starts && !(arithmetic && knows(word)) => {
                        operators(word, after_group == Some(Token::Sign(",")))
                    }
                    _ => None,
                };
                let infix = temporal(word).is_some();
                let applied = !infix && rest.first() == Some(&Token::Sign("("));
                // Two names in a row are an error that is best reported at the second.
                let stray = !infix && operators(word, false).is_none();
                (readings[position].is_some() || follows || applied || stray, infix && starts)
            }
            Token::Arithmetic("+" | "-") | Token::Sign("[") => (true, true),
            Token::Sign("!") => (true, matches!(rest.first(), Some(Token::Literal(_)))),
            Token::Literal(_) | Token::Quoted | Token::Sign("(" | "~") => (true, false),
            Token::Prefix(_) | Token::Bracketed(_) | Token::Pair(_) | Token::Binder(_) => {
                (true, false)
            }
            Token::Arithmetic(_) | Token::Sign(_) | Token::Infix(_) => (false, true),
            Token::Backslash | Token::Lambda | Token::Apply => (true, true),
        };
    }
    readings
}

/// The token after the bracketed group that `tokens` starts with.
fn after_group<'s>(tokens: &[Token<'s>]) -> Option<Token<'s>> {
    let mut depth = 0;
    for (position, token) in tokens.iter().enumerate() {
        match token {
            Token::Sign("(" | "[") => depth += 1,
            Token::Sign(")" | "]") if depth == 1 => return tokens.get(position + 1).copied(),
            _ if depth == 0 => return None,
            Token::Sign(")" | "]") => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The prefix operators that are run together in `word`. Before a `pair`, the last may be binary.
fn operators<'s>(word: &str, pair: bool) -> Option<Vec<Token<'s>>> {
    let mut tokens = Vec::new();
    for (position, letter) in word.char_indices() {
        if pair && let Some(operator) = temporal(&word[position..]) {
            tokens.push(Token::Pair(operator));
            break;
        }
        tokens.push(Token::Prefix(match letter {
            'A' => Unary::Paths(Quantifier::Forall),
            'E' => Unary::Paths(Quantifier::Exists),
            'X' => Unary::Next,
            'F' => Unary::Finally,
            'G' => Unary::Globally,
            'Y' => Unary::Yesterday,
            'H' => Unary::Historically,
            'O' | 'P' => Unary::Once,
            _ => return None,
        }));
    }
    Some(tokens)
}

fn temporal(word: &str) -> Option<Temporal> {
    match word {
        "U" => Some(Temporal::Until),
        "W" | "WU" => Some(Temporal::WeakUntil),
        "R" => Some(Temporal::Release),
        "S" => Some(Temporal::Since),
        "B" => Some(Temporal::BackTo),
        _ => None,
    }
}
