//! Ultimate's comment `//@ ltl invariant NAME: FORMULA;`.

use muprove_ir::{Diagnostic, FileId, Sources, Span};

use super::token::scan;

/// The formula of each such comment in the file.
pub fn ltl_invariants(sources: &Sources, file: FileId) -> Vec<Result<Span, Diagnostic>> {
    let text = sources.text(file);
    if !text.contains("ltl") {
        return Vec::new();
    }
    let tokens = scan(text, sources.whole(file));
    let starts = [0].into_iter().chain(tokens.iter().map(|token| token.span.end));
    let gaps = starts.zip(tokens.iter().map(|token| token.span.start).chain([text.len()]));
    let found =
        gaps.flat_map(|(start, end)| comments(text, start, end)).filter_map(|(start, end)| {
            let named = ["@", "ltl", "invariant"]
                .iter()
                .try_fold(&text[start..end], |rest, word| rest.trim_start().strip_prefix(word))?;
            let formula = named.split_once(':').map(|(_, formula)| {
                (end - formula.len(), formula.split(';').next().unwrap_or_default().len())
            });
            let whole = Span::new(file, start..end);
            Some(
                formula
                    .map(|(start, length)| Span::new(file, start..start + length))
                    .ok_or(Diagnostic::at(whole, "expected `ltl invariant NAME: FORMULA;`")),
            )
        });
    found.collect()
}

/// The insides of the comments in a stretch of text that has nothing else but blanks.
fn comments(text: &str, mut from: usize, to: usize) -> impl Iterator<Item = (usize, usize)> {
    std::iter::from_fn(move || {
        let start = from + text.get(from..to)?.find('/')? + 2;
        let closing = if text[..start].ends_with('*') { "*/" } else { "\n" };
        let end = text[start..to].find(closing).map_or(to, |length| start + length);
        from = end + closing.len();
        Some((start, end))
    })
}
