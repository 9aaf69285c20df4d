//! C's preprocessing tokens, each with its place in the user's text.

use logos::Logos;
use muprove_ir::Span;
use smol_str::SmolStr;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: SmolStr,
    pub span: Span,
    /// What stood just before it, and lang-c is not shown.
    pub attributes: Box<[Attribute]>,
    /// For a `}`, the alignment that `#pragma pack` allows there.
    pub pack: Option<u64>,
}

/// One of gcc's attributes, without underscores around its name. `_Alignas` and the assembler's
/// name for a symbol, `asm`, are among them.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: String,
    pub arguments: Vec<Token>,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0B\x0C]+|\\\n")]
#[logos(skip(r"//([^\n]|\\\n)*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum Kind {
    #[regex(r"[A-Za-z_$][A-Za-z0-9_$]*")]
    Word,
    #[regex(r"\.?[0-9]([A-Za-z0-9_.]|[eEpP][-+])*")]
    #[regex(r#"(L|u8|u|U)?"([^"\\\n]|\\[^\n]|\\\n)*""#)]
    #[regex(r"(L|u|U)?'([^'\\\n]|\\[^\n])+'")]
    Literal,
    #[regex(r"\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||[-+*/%&|^<>=!]=?|[~?:;,.(){}\[\]]")]
    #[regex("<%|%>|<:|:>")]
    Punctuator,
    /// A line that starts with `#`, with its continuations.
    #[regex(r"(#|%:)([^\n]|\\\n)*", allow_greedy = true)]
    Directive,
    /// A comment that is never closed, or a character that starts no token.
    #[token("/*")]
    #[regex(r"\\U[0-9a-fA-F]{8}")]
    Stray,
}

impl Token {
    /// A token that the text lacks, blamed on `span`.
    pub fn supplied(kind: Kind, text: &str, span: Span) -> Token {
        Token { kind, text: text.into(), span, attributes: Box::default(), pack: None }
    }
}

/// The tokens of `text`, which stands at `span`.
pub fn scan(text: &str, span: Span) -> Vec<Token> {
    scanning(text, span).collect()
}

/// The same tokens, one at a time.
pub fn scanning(text: &str, span: Span) -> impl Iterator<Item = Token> {
    let token = move |(kind, range): (Result<Kind, ()>, std::ops::Range<usize>)| {
        let place = Span::new(span.file, span.start + range.start..span.start + range.end);
        let spelling = match &text[range] {
            "<%" => "{",
            "%>" => "}",
            "<:" => "[",
            ":>" => "]",
            other => other,
        };
        Token::supplied(kind.unwrap_or(Kind::Stray), spelling, place)
    };
    Kind::lexer(text).spanned().map(token)
}

/// The tokens of a text that the user has not written, all blamed on `span`.
pub fn supplied(text: &str, span: Span) -> impl Iterator<Item = Token> + use<> {
    scan(text, span).into_iter().map(move |token| Token { span, ..token })
}

/// The position of the bracket that closes the one at `open`, or else the end.
pub fn closing(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0usize;
    for (position, token) in tokens.iter().enumerate().skip(open) {
        match token.text.as_str() {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return position;
        }
    }
    tokens.len()
}

/// The stretches between the `separator`s that no bracket encloses.
pub fn split<'a>(tokens: &'a [Token], separator: &str) -> Vec<&'a [Token]> {
    let (mut parts, mut from, mut position) = (Vec::new(), 0, 0);
    while position < tokens.len() {
        if tokens[position].text == separator {
            parts.push(&tokens[from..position]);
            from = position + 1;
        }
        position = closing(tokens, position) + 1;
    }
    parts.push(&tokens[from..]);
    parts
}
