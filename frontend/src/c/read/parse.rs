//! Hands tokens to lang-c, and maps its offsets and errors back to the user's text.

use std::ops::Range;

use lang_c::ast::TranslationUnit;
use lang_c::driver::{Config, SyntaxError, parse_preprocessed};
use muprove_ir::{Diagnostic, Span};
use muprove_syntax::{Nesting, Role, expectation};
use smol_str::SmolStr;

use super::token::{Kind, Token, scanning};

/// How many `else if` may follow each other. Each is a level of the tree.
const LONGEST_LADDER: usize = 10_000;

/// So many bytes of the text have one entry in the index of tokens.
const STRETCH: usize = 16;

/// The tokens of a text with more bytes may take a gigabyte.
const LONG_TEXT: usize = 2 << 20;

pub struct Tree {
    pub unit: TranslationUnit,
    pub tokens: Vec<Token>,
    /// Where each token starts in the text that lang-c was given, which the spans in `unit` are of.
    starts: Vec<usize>,
    /// For each [`STRETCH`] of that text, how many tokens start before it.
    before: Vec<usize>,
    /// The text that was parsed, for messages about all of it.
    pub whole: Span,
}

impl Tree {
    /// The positions of the tokens of what lang-c found at `span`.
    pub fn range(&self, span: lang_c::span::Span) -> Range<usize> {
        let position = |offset: usize| {
            let first = self.before.get(offset / STRETCH).copied().unwrap_or(self.starts.len());
            first + self.starts[first..].iter().take_while(|&&start| start < offset).count()
        };
        position(span.start)..position(span.end.max(span.start))
    }

    /// Where the user wrote what lang-c found at `span`.
    pub fn origin(&self, span: lang_c::span::Span) -> Span {
        let range = self.range(span);
        match &self.tokens[range.clone()] {
            [only] => only.span,
            [first, .., last] if last.span.file == first.span.file => {
                Span { start: first.span.start.min(last.span.start), ..first.span.to(last.span) }
            }
            _ => self.tokens.get(range.start).map_or(self.whole, |token| token.span),
        }
    }

    pub fn tokens(&self, span: lang_c::span::Span) -> &[Token] {
        &self.tokens[self.range(span)]
    }

    /// The preprocessed text at `span`, with a space between tokens.
    pub fn text(&self, span: lang_c::span::Span) -> String {
        let words = Vec::from_iter(self.tokens(span).iter().map(|token| token.text.as_str()));
        words
            .join(" ")
            .replace("( (", "((")
            .replace("( (", "((")
            .replace(") )", "))")
            .replace(") )", "))")
    }
}

pub fn parse(tokens: Vec<Token>, whole: Span) -> Result<Tree, Diagnostic> {
    let (mut nesting, mut ladders) = (Nesting::default(), vec![0]);
    let (mut text, mut starts) = (String::new(), Vec::with_capacity(tokens.len()));
    let mut before = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        if matches!(token.kind, Kind::Stray | Kind::Directive) {
            let text = unescaped(&token.text).map_or(token.text.to_string(), String::from);
            return Err(muprove_syntax::unreadable(&text, token.span));
        }
        nesting
            .pass(Role::of(&token.text))
            .map_err(|message| Diagnostic::at(token.span, message))?;
        climb(&mut ladders, &tokens[position.saturating_sub(1)].text, token)?;
        before.resize(text.len() / STRETCH + 1, position);
        starts.push(text.len());
        text.extend([stand_in(token), " "]);
    }
    match parse_preprocessed(&Config::with_gcc(), text) {
        Ok(parsed) => Ok(Tree { unit: parsed.unit, tokens, starts, before, whole }),
        Err(error) => Err(describe(&error, &tokens, &starts, whole)),
    }
}

/// Refuses a long text that passes a limit as it stands, before its tokens are stored.
pub fn screen(text: &str, span: Span) -> Result<(), Diagnostic> {
    if text.len() <= LONG_TEXT {
        return Ok(());
    }
    let (mut nesting, mut ladders, mut previous) =
        (Nesting::default(), vec![0], SmolStr::default());
    for token in scanning(text, span).filter(|own| own.kind != Kind::Directive) {
        nesting
            .pass(Role::of(&token.text))
            .map_err(|message| Diagnostic::at(token.span, message))?;
        climb(&mut ladders, &previous, &token)?;
        previous = token.text;
    }
    Ok(())
}

/// Counts each `else` since the last `if` that starts a statement, in each open block and around it.
fn climb(ladders: &mut Vec<usize>, previous: &str, token: &Token) -> Result<(), Diagnostic> {
    let innermost = ladders.len() - 1;
    match token.text.as_str() {
        "{" => ladders.push(ladders[innermost]),
        "}" if innermost > 0 => _ = ladders.pop(),
        "else" => ladders[innermost] += 1,
        "if" if [";", "}"].contains(&previous) => {
            ladders[innermost] = innermost.checked_sub(1).map_or(0, |outer| ladders[outer]);
        }
        _ => {}
    }
    if ladders.last().is_some_and(|&length| length > LONGEST_LADDER) {
        let message = format!("this chain of `else` is longer than the limit of {LONGEST_LADDER}");
        return Err(Diagnostic::at(token.span, message));
    }
    Ok(())
}

/// What lang-c is shown of a token that it does not know. Later phases look at the token itself.
fn stand_in(token: &Token) -> &str {
    match token.text.as_str() {
        "__int128" | "__int128_t" | "__uint128_t" | "__auto_type" | "__muprove_wide" => "long",
        "__float128" | "__float80" => "double",
        "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__" => "\"\"",
        text if text.ends_with('"') => "\"\"",
        text if text.ends_with('\'') => "'c'",
        text => text,
    }
}

/// The letter that the preprocessor has written as `\UXXXXXXXX`.
fn unescaped(text: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(text.strip_prefix("\\U")?, 16).ok()?)
}

fn describe(error: &SyntaxError, tokens: &[Token], starts: &[usize], whole: Span) -> Diagnostic {
    // lang-c lists every character that could go on. Closing ones are the likely omissions.
    let closers =
        [";", ")", "]", "}", ":"].into_iter().filter(|sign| error.expected.contains(sign));
    let mut expected: Vec<String> = closers.map(|sign| format!("`{sign}`")).collect();
    if error.expected.contains("~") {
        expected.push("an expression".to_owned());
    }
    let position = starts.partition_point(|&start| start <= error.offset).saturating_sub(1);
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
