//! Hands tokens to lang-c, and maps its offsets and errors back to the user's text.

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, SyntaxError, parse_preprocessed};
use muprove_ir::{Diagnostic, Span};
use muprove_syntax::{Nesting, expectation};

use super::token::{Kind, Token};

pub struct Tree {
    pub unit: TranslationUnit,
    /// The tokens, separated by spaces. The spans in `unit` point into this.
    text: String,
    /// Where each token starts in `text`, and where it came from.
    origins: Vec<(usize, Span)>,
    /// The text that was parsed, for messages about all of it.
    pub whole: Span,
    /// Whether a pragma moves the members of structs.
    pub packs: bool,
}

impl Tree {
    /// Where the user wrote what lang-c found at `span`.
    pub fn origin(&self, span: lang_c::span::Span) -> Span {
        let from = self.origins.partition_point(|origin| origin.0 < span.start);
        let to = self.origins.partition_point(|origin| origin.0 < span.end);
        match self.origins.get(from..to) {
            Some([(_, only)]) => *only,
            Some([(_, first), .., (_, last)]) if last.file == first.file => {
                Span { start: first.start.min(last.start), ..first.to(*last) }
            }
            _ => self.origins.get(from).map_or(self.whole, |origin| origin.1),
        }
    }

    /// Where the user wrote the last token of what lang-c found at `span`.
    pub fn last_token(&self, span: lang_c::span::Span) -> Option<Span> {
        let to = self.origins.partition_point(|origin| origin.0 < span.end);
        self.origins[..to].last().map(|origin| origin.1)
    }

    /// The preprocessed text at `span`.
    pub fn text(&self, span: lang_c::span::Span) -> &str {
        self.text[span.start..span.end].trim()
    }
}

pub fn parse(tokens: &[Token], whole: Span, packs: bool) -> Result<Tree, Diagnostic> {
    let mut nesting = Nesting::default();
    let mut text = String::new();
    let mut origins = Vec::with_capacity(tokens.len());
    for token in tokens {
        if matches!(token.kind, Kind::Stray | Kind::Directive) {
            let text = unescaped(&token.text).map_or(token.text.clone(), String::from);
            return Err(muprove_syntax::unreadable(&text, token.span));
        }
        nesting.pass(&token.text).map_err(|message| Diagnostic::at(token.span, message))?;
        // lang-c takes the double parentheses of an attribute for single tokens.
        if text.ends_with("( ") && token.text == "(" || text.ends_with(") ") && token.text == ")" {
            text.pop();
        }
        origins.push((text.len(), token.span));
        text.extend([&token.text, " "]);
    }
    match parse_preprocessed(&Config::with_gcc(), text) {
        Ok(parsed) => Ok(Tree { unit: parsed.unit, text: parsed.source, origins, whole, packs }),
        Err(error) => Err(describe(&error, tokens, &origins, whole)),
    }
}

/// The letter that the preprocessor has written as `\UXXXXXXXX`.
fn unescaped(text: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(text.strip_prefix("\\U")?, 16).ok()?)
}

fn describe(
    error: &SyntaxError,
    tokens: &[Token],
    origins: &[(usize, Span)],
    whole: Span,
) -> Diagnostic {
    // lang-c lists every character that could go on. Closing ones are the likely omissions.
    let closers =
        [";", ")", "]", "}", ":"].into_iter().filter(|sign| error.expected.contains(sign));
    let mut expected: Vec<String> = closers.map(|sign| format!("`{sign}`")).collect();
    if error.expected.contains("~") {
        expected.push("an expression".to_owned());
    }
    let position = origins.partition_point(|origin| origin.0 <= error.offset).saturating_sub(1);
    let Some(token) = tokens.get(position).filter(|_| error.offset < error.source.len()) else {
        let last = tokens.last().map_or(whole, |token| token.span);
        return Diagnostic::at(last, expectation(expected, None));
    };
    let word = |token: &&Token| token.kind == Kind::Word;
    let braces = |sign| tokens[..position].iter().filter(|own| own.text == sign).count();
    if ["if", "while", "for", "do", "switch", "return"].contains(&token.text.as_str())
        && braces("{") == braces("}")
    {
        return Diagnostic::at(token.span, expectation(expected, Some(&token.text)))
            .help("a statement belongs in a function, as in `int main(void) { … }`");
    }
    // Two words in a row at the start of a statement, or one where only a type can stand.
    let first = tokens[..position].last().filter(word).filter(|_| error.expected.contains(":"));
    let alone = Some(token).filter(|_| error.expected.contains("<typedef_name>"));
    match first.or(alone).filter(|_| word(&token)) {
        Some(name) => Diagnostic::at(name.span, format!("unknown type `{}`", name.text)),
        None => Diagnostic::at(token.span, expectation(expected, Some(&token.text))),
    }
}
