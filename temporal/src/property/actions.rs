//! Finds the modalities `<a>` and `[a]`, whose brackets also compare, index and group.

use muprove_ir::{FileId, Quantifier, Span};
use muprove_syntax::Lexeme;

use super::token::Token;
use super::{Binary, Modality, Unary};

/// Makes one token of each step of each modality. `knows` tells the program's variables.
pub fn fuse<'s>(
    lexemes: Vec<Lexeme<Token<'s>>>,
    file: FileId,
    knows: &dyn Fn(&str) -> bool,
) -> Vec<Lexeme<Token<'s>>> {
    // What follows a bracket tells what it is, so the text is read from its end.
    let mut later: Vec<Lexeme<Token>> = Vec::new();
    for (token, opening) in lexemes.into_iter().rev() {
        let (paths, closer) = match token {
            Token::Arithmetic("<") => (Quantifier::Exists, Token::Arithmetic(">")),
            Token::Sign("[") => (Quantifier::Forall, Token::Sign("]")),
            _ => {
                later.push((token, opening));
                continue;
            }
        };
        let found = steps(later.iter().rev(), closer, knows).filter(|(_, length)| {
            let next = later.iter().rev().nth(*length);
            paths == Quantifier::Exists || next.is_some_and(|next| next.0.starts_a_property())
        });
        let Some((steps, length)) = found else {
            later.push((token, opening));
            continue;
        };
        let whole = (opening.start..later[later.len() - length].1.end).into();
        later.truncate(later.len() - length);
        later.extend(steps.into_iter().rev().map(|(text, repeated)| {
            let actions = Span::new(file, text);
            (Token::Prefix(Unary::Action(Modality { paths, actions, repeated })), whole)
        }));
    }
    later.reverse();
    later
}

/// The bytes of a formula about an action, and whether a `*` follows it.
type Step = (std::ops::Range<usize>, bool);

/// If steps with `.` between them lead to `closer`: those, and the number of tokens with that one.
fn steps<'l, 's: 'l>(
    lexemes: impl Iterator<Item = &'l Lexeme<Token<'s>>>,
    closer: Token,
    knows: &dyn Fn(&str) -> bool,
) -> Option<(Vec<Step>, usize)> {
    let (mut steps, mut step) = (Vec::new(), None::<Step>);
    let (mut depth, mut complete, mut variables) = (0usize, false, false);
    for (&(token, span), length) in lexemes.zip(1..) {
        match (token, &mut step) {
            (Token::Sign("("), None | Some((_, false))) => depth += 1,
            (Token::Sign(")"), _) => (depth, complete) = (depth.checked_sub(1)?, true),
            (Token::Arithmetic("<" | ">"), _) if depth > 0 => return None,
            _ if depth > 0 => {}
            _ if token == closer || token == Token::Sign(".") => {
                steps.push(step.take().filter(|_| std::mem::take(&mut complete))?);
                if token == closer {
                    return (!variables || length == 2).then_some((steps, length));
                }
                continue;
            }
            (_, Some((_, true))) => return None,
            (Token::Arithmetic("*"), Some((_, repeated))) => {
                *repeated = true;
                continue;
            }
            (Token::Word(_) | Token::Literal(_) | Token::Quoted, _) if !complete => complete = true,
            (Token::Sign("!"), _) if !complete => {}
            (Token::Infix(Binary::Junction(_)) | Token::Arithmetic("|"), _) if complete => {
                complete = false
            }
            _ => return None,
        }
        variables |= matches!(token, Token::Word(word) if knows(word));
        step.get_or_insert((span.into(), false)).0.end = span.end;
    }
    None
}
