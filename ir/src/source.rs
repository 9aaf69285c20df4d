//! The user's texts, places in them, and messages about those places.

crate::index_type! {
    /// One text in [`Sources`].
    FileId
}

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Span {
        Span { file, start: range.start, end: range.end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        if last.file == self.file { Span { end: last.end.max(self.end), ..self } } else { self }
    }
}

/// An error or a warning about the user's input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    pub message: String,
    pub span: Option<Span>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn at(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span: span.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// `file:line: message (help)`.
    pub fn one_line(&self, sources: &Sources) -> String {
        let place = self.span.map(|span| format!("{}: ", sources.place(span)));
        let help = self.help.as_ref().map(|help| format!(" ({help})"));
        format!("{}{}{}", place.unwrap_or_default(), self.message, help.unwrap_or_default())
    }

    /// Proposes the known name that is nearest to `name`, or lists a few if none is near.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        const LISTED: usize = 8;
        // Comparing takes quadratic time, so only the starts of long names count.
        let start = |own: &str| own[..own.floor_char_boundary(200)].to_lowercase();
        let distance = |other: &str| strsim::damerau_levenshtein(&start(name), &start(other));
        let mut known: Vec<&str> = known.into_iter().collect();
        known.sort_by_cached_key(|other| (distance(other), *other));
        known.dedup();
        match known.first() {
            None => self,
            Some(best) if distance(best) <= start(name).len().div_ceil(3) => {
                self.help(format!("did you mean `{best}`?"))
            }
            Some(_) => {
                let more = if known.len() > LISTED { ", …" } else { "" };
                known.truncate(LISTED);
                self.help(format!("did you mean one of `{}`{more}?", known.join("`, `")))
            }
        }
    }
}

/// Every text that a run has read: programs, headers and properties.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        let text = text.into();
        let after_newlines = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        self.files.push(File { name: name.into(), text, line_starts });
        FileId(self.files.len() - 1)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0].name
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.name.as_str())
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0].text
    }

    pub fn whole(&self, file: FileId) -> Span {
        Span::new(file, 0..self.text(file).len())
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.start..span.end]
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.files[span.file.0].line_starts.partition_point(|&start| start <= span.start)
    }

    /// The character of its line at which `span` starts, counted from 1.
    pub fn column(&self, span: Span) -> usize {
        let File { text, line_starts, .. } = &self.files[span.file.0];
        text[line_starts[self.line(span) - 1]..span.start].chars().count() + 1
    }

    /// The text at `span` on one line, with single spaces.
    pub fn excerpt(&self, span: Span) -> String {
        self.slice(span).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The text of a line, counted from 1, without its newline. Past the end it is empty.
    pub fn line_span(&self, file: FileId, line: usize) -> Span {
        let File { text, line_starts, .. } = &self.files[file.0];
        let start = line_starts.get(line.saturating_sub(1)).copied().unwrap_or(text.len());
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        Span::new(file, start..end)
    }

    /// `file:line`, for messages of one line.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.name(span.file), self.line(span))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_count_from_one() {
        let mut sources = Sources::default();
        let file = sources.add("a.c", "one\ntwo\n");
        assert_eq!(sources.place(Span::new(file, 3..4)), "a.c:1");
        assert_eq!(sources.place(Span::new(file, 4..5)), "a.c:2");
        assert_eq!(sources.slice(sources.line_span(file, 2)), "two");
        assert_eq!(sources.slice(sources.line_span(file, 9)), "");
    }

    #[test]
    fn suggestions_prefer_the_nearest_name() {
        let help = |name| Diagnostic::at(None, "").suggest(name, ["count", "x"]).help;
        assert_eq!(help("cuont").as_deref(), Some("did you mean `count`?"));
        assert_eq!(help("balance").as_deref(), Some("did you mean one of `count`, `x`?"));
    }
}
