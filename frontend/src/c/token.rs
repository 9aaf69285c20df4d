//! C's preprocessing tokens, each with its place in the user's text.

use logos::Logos;
use muprove_ir::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: String,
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
    Punctuator,
    /// A line that starts with `#`, with its continuations.
    #[regex(r"#([^\n]|\\\n)*", allow_greedy = true)]
    Directive,
    /// A comment that is never closed, or a character that starts no token.
    #[token("/*")]
    #[regex(r"\\U[0-9a-fA-F]{8}")]
    Stray,
}

impl Token {
    /// A token that the text lacks, blamed on `span`.
    pub fn supplied(kind: Kind, text: &str, span: Span) -> Token {
        Token { kind, text: text.to_owned(), span }
    }
}

/// The tokens of `text`, which stands at `span`.
pub fn scan(text: &str, span: Span) -> Vec<Token> {
    let token = |(kind, range): (Result<Kind, ()>, std::ops::Range<usize>)| Token {
        kind: kind.unwrap_or(Kind::Stray),
        span: Span::new(span.file, span.start + range.start..span.start + range.end),
        text: text[range].to_owned(),
    };
    Kind::lexer(text).spanned().map(token).collect()
}
