//! Preprocesses a file if it needs that, and leads each token back to the user's text.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use muprove_ir::{Diagnostic, FileId, Sources, Span};

use super::Given;
use super::cpp::{Refusal, Standard, run};
use super::parse::screen;
use super::predefined;
use super::token::{Kind, Token, scan, scanning};
use crate::c::options::Options;
use crate::text::load;

/// What the preprocessor calls the text that it is given.
const INPUT: &str = "<stdin>";

/// The `#define` line of each macro that is in force at the end of a file.
#[derive(Default)]
pub struct Macros {
    lines: BTreeMap<String, String>,
}

impl Macros {
    /// Of several with one name, the first counts.
    pub fn merged(all: Vec<Macros>) -> Macros {
        Macros { lines: all.into_iter().rev().flat_map(|own| own.lines).collect() }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.lines.contains_key(name)
    }

    /// Expands the macros in `tokens`, which stand at `span`.
    pub fn expand(&self, tokens: Vec<Token>, span: Span) -> Result<Vec<Token>, Diagnostic> {
        if !tokens.iter().any(|token| self.defines(&token.text)) {
            return Ok(tokens);
        }
        let mut text: String = self.lines.values().flat_map(|line| [line, "\n"]).collect();
        text.extend(tokens.iter().flat_map(|token| [token.text.as_str(), " "]));
        let output = run(&text, Path::new("."), "-P", &Options::default(), &Standard::NONE)
            .map_err(|error| Diagnostic::at(span, error.message))?;
        let mut expanded = scan(&output, span);
        align(&mut expanded, &tokens, span);
        Ok(expanded)
    }

    fn note(&mut self, directive: &str) {
        let (word, rest) = directive.split_once(' ').unwrap_or_default();
        let name = rest.split([' ', '(']).next().unwrap_or_default();
        match word {
            "#define" => self.lines.insert(name.to_owned(), directive.to_owned()),
            "#undef" => self.lines.remove(name),
            _ => None,
        };
    }
}

/// Whether the text may include a standard header.
pub fn includes(text: &str) -> bool {
    text.lines().any(|line| {
        line.trim_start()
            .strip_prefix('#')
            .is_some_and(|own| own.trim_start().starts_with("include"))
    })
}

/// A file as the user wrote it, and what the preprocessor has made of it if it needs that.
pub struct Preprocessed<'a> {
    main: FileId,
    folder: &'a Path,
    written: Vec<Token>,
    /// Each line of the file that gives the next one another number, with that number.
    renumberings: Vec<(usize, usize)>,
    output: Option<Result<String, Refusal>>,
}

pub fn file<'a>(
    sources: &Sources,
    &Given { file, folder, options }: &Given<'a>,
    standard: &Standard,
) -> Result<Preprocessed<'a>, Diagnostic> {
    screen(sources.text(file), sources.whole(file))?;
    let mut text = sources.text(file).to_owned();
    let mut tokens = scan(&text, sources.whole(file));
    // Line markers lead away from the text that the user sees, so they stay only where they may matter.
    let counts_lines = text.contains("__LINE__") || text.contains("include \"");
    let mut renumberings = Vec::new();
    tokens.retain(|token| {
        if token.kind != Kind::Directive {
            return true;
        }
        let number = line_number(&token.text);
        renumberings
            .extend(number.filter(|_| counts_lines).map(|own| (sources.line(token.span), own)));
        let ignored =
            number.is_some() && !counts_lines || includes_missing_ctl(&token.text, folder);
        if ignored {
            // Only the directive goes: a comment that starts on its line may run on.
            let length = token.text.find("/*").unwrap_or(token.text.len());
            let range = token.span.start..token.span.start + length;
            let blanks = text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' });
            text.replace_range(range, &blanks.collect::<String>());
        }
        !ignored || token.text.contains("/*")
    });
    let predefined =
        |name: &str| name == "_Pragma" || name.starts_with("__") && name.ends_with("__");
    let plain = !text.contains("\\\n")
        && options.definitions.is_empty()
        && options.folders.is_empty()
        && options.preprocessing.is_empty()
        && tokens.iter().all(|token| {
            token.kind != Kind::Directive
                && !predefined::is_builtin(&token.text)
                && !(predefined(&token.text) && token.text.contains(char::is_uppercase))
        });
    let output = (!plain).then(|| {
        let output = run(&text, folder, "-dD", options, standard)?;
        let message = |own: Diagnostic| format!("after preprocessing, {}", own.message);
        screen(&output, Span::new(file, 0..0))
            .map_err(|own| Refusal { message: message(own), place: None })?;
        Ok(output)
    });
    Ok(Preprocessed { main: file, folder, written: tokens, renumberings, output })
}

/// The number that a `#line` or a marker gives the next line.
fn line_number(directive: &str) -> Option<usize> {
    let body = directive[1..].trim_start();
    body.strip_prefix("line").unwrap_or(body).split_whitespace().next()?.parse().ok()
}

/// Cook and Koskinen's programs include a `ctl.h` that rarely travels with them.
fn includes_missing_ctl(directive: &str, folder: &Path) -> bool {
    let body = directive[1..].trim_start();
    let header = body.strip_prefix("include").and_then(|rest| rest.split(['"', '<', '>']).nth(1));
    header.map(Path::new).is_some_and(|path| path.ends_with("ctl.h") && !folder.join(path).exists())
}

/// The preprocessor's output, with the files that it names.
pub struct Origins {
    main: FileId,
    written: Vec<Token>,
    /// The user's headers. System headers have `None`.
    headers: HashMap<String, Option<FileId>>,
    renumberings: Vec<(usize, usize)>,
    output: Option<String>,
}

impl Preprocessed<'_> {
    /// Adds the user's headers to the sources.
    pub fn open(self, sources: &mut Sources) -> Result<Origins, Diagnostic> {
        let Preprocessed { main, folder, written, renumberings, output } = self;
        let add = |sources: &mut Sources, name: &str| {
            let path = folder.join(name);
            Some(sources.add(path.display().to_string(), load(&path).ok()?))
        };
        let output = output.transpose().map_err(|Refusal { message, place }| {
            let span = place.and_then(|(name, line)| {
                let file = if name == INPUT { main } else { add(sources, &name)? };
                Some(sources.line_span(file, line))
            });
            match span {
                Some(span) => Diagnostic::at(span, message),
                None => Diagnostic::at(None, format!("{}: {message}", sources.name(main))),
            }
        })?;
        let (mut headers, mut depth) = (HashMap::new(), 0);
        for marker in output.iter().flat_map(|own| own.lines()).filter_map(Marker::of) {
            if marker.leaves_main(&mut depth) && marker.name != INPUT {
                let own = || (!marker.flags.contains('3')).then(|| add(sources, marker.name))?;
                headers.entry(marker.name.to_owned()).or_insert_with(own);
            }
        }
        Ok(Origins { main, written, headers, renumberings, output })
    }
}

impl Origins {
    /// The tokens after preprocessing.
    pub fn trace(mut self, sources: &Sources) -> (Vec<Token>, Macros) {
        let Some(output) = &self.output else { return (self.written, Macros::default()) };
        let mut macros = Macros::default();
        // The length of each run of tokens from one line. A macro's expansion may span several markers.
        let mut runs: Vec<(&str, usize, usize)> = Vec::new();
        let (mut name, mut line, mut all) = (INPUT, 1, Vec::with_capacity(self.written.len()));
        // How many includes are open, and what to add to the main file's numbers.
        let (mut depth, mut shift) = (0, 0);
        for text in output.lines() {
            if let Some(marker) = Marker::of(text) {
                let next_line = marker.line;
                if marker.leaves_main(&mut depth) {
                    (name, line) = (marker.name, next_line);
                    continue;
                }
                let due =
                    |own: &(usize, usize)| own.1 == next_line && name == INPUT && own.0 >= line;
                if let Some(position) = self.renumberings.iter().position(due) {
                    shift = (self.renumberings[position].0 + 1).wrapping_sub(next_line);
                    self.renumberings.drain(..=position);
                }
                (name, line) = (INPUT, next_line.wrapping_add(shift));
                continue;
            }
            if text.starts_with('#') && !text.starts_with("#pragma") {
                if [INPUT, "<command-line>"].contains(&name) || !name.starts_with('<') {
                    macros.note(text);
                }
            } else if !text.is_empty() {
                let before = all.len();
                all.extend(scanning(text, Span::new(self.main, 0..0)));
                match runs.last_mut() {
                    Some(run) if run.0 == name && run.1 == line => run.2 += all.len() - before,
                    _ => runs.push((name, line, all.len() - before)),
                }
            }
            line = line.wrapping_add(1);
        }
        let scanned = |file| (file, scan(sources.text(file), sources.whole(file)));
        let headers =
            self.headers.iter().filter_map(|(name, own)| Some((&**name, scanned((*own)?))));
        let files: HashMap<_, _> = headers.chain([(INPUT, (self.main, self.written))]).collect();
        let mut rest = &mut all[..];
        for (name, line, length) in runs {
            let tokens;
            (tokens, rest) = rest.split_at_mut(length);
            match files.get(name) {
                Some((file, written)) => {
                    let span = sources.line_span(*file, line);
                    let from = written.partition_point(|token| token.span.start < span.start);
                    let count =
                        written[from..].iter().take_while(|own| own.span.start < span.end).count();
                    align(tokens, &written[from..][..count], span);
                }
                None => align(tokens, &[], sources.line_span(self.main, 1)),
            }
        }
        (all, macros)
    }
}

/// The parts of `# LINE "NAME" FLAGS`.
struct Marker<'a> {
    line: usize,
    name: &'a str,
    flags: &'a str,
}

impl Marker<'_> {
    fn of(text: &str) -> Option<Marker<'_>> {
        let (line, rest) = text.strip_prefix("# ")?.split_once(" \"")?;
        let (name, flags) = rest.rsplit_once('"')?;
        Some(Marker { line: line.parse().ok()?, name, flags })
    }

    /// Counts the includes that are open, and tells whether what follows is not of the main file.
    fn leaves_main(&self, depth: &mut usize) -> bool {
        *depth = (*depth + usize::from(self.flags.contains('1')))
            .saturating_sub(self.flags.contains('2').into());
        *depth > 0 || self.name.starts_with('<') && self.name != INPUT || self.line == 0
    }
}

/// Gives each of `expanded` the span of the token in `written` that it is, and to the rest the
/// span of the macros that made them.
fn align(expanded: &mut [Token], written: &[Token], whole: Span) {
    let same = |(a, b): &(&Token, &Token)| a.text == b.text;
    let head = expanded.iter().zip(written).take_while(same).count();
    let mut tail =
        expanded[head..].iter().rev().zip(written[head..].iter().rev()).take_while(same).count();
    // A macro's closing parenthesis is its own, even if its expansion ends in one.
    let count =
        |tokens: &[Token], sign: &str| tokens.iter().filter(|token| token.text == sign).count();
    let changed = &written[head..written.len() - tail];
    let mut open = count(changed, "(").saturating_sub(count(changed, ")"));
    while open > 0 && tail > 0 {
        let next = &written[written.len() - tail..][..1];
        (open, tail) = (open + count(next, "(") - count(next, ")"), tail - 1);
    }
    let changed = &written[head..written.len() - tail];
    let mut unique: HashMap<&str, Option<Span>> = HashMap::new();
    for token in changed.iter().filter(|token| token.kind == Kind::Word) {
        unique.entry(&token.text).and_modify(|span| *span = None).or_insert(Some(token.span));
    }
    let macros = changed.first().zip(changed.last()).map_or(whole, |(a, b)| a.span.to(b.span));
    let count = expanded.len();
    for (position, token) in expanded.iter_mut().enumerate() {
        token.span = if position < head {
            written[position].span
        } else if count - position <= tail {
            written[written.len() - (count - position)].span
        } else {
            unique.get(token.text.as_str()).copied().flatten().unwrap_or(macros)
        };
    }
}
