//! Suite files: with a header and a task on each line.

use std::path::{Path, PathBuf};

use muprove_frontend::text;
use muprove_ir::{Diagnostic, Sources};

use crate::report::Verdict;

/// A first line `# muprove suite N` gives the format's version, which is 1 without it.
const VERSION: &str = "1";

pub struct Task {
    /// The folder that `file` and any path among the arguments start from.
    pub root: PathBuf,
    pub file: String,
    pub expected: Option<Verdict>,
    /// The arguments of `verify`, as written and as words.
    pub written: String,
    pub arguments: Vec<String>,
}

pub fn read(
    path: &Path,
    root: Option<&Path>,
    sources: &mut Sources,
) -> Result<Vec<Task>, Diagnostic> {
    let file = sources.add(text::name(path), text::load(path)?);
    let text = sources.text(file);
    let at = |line: usize, message: String| Diagnostic::at(sources.line_span(file, line), message);
    let version = text.lines().next().and_then(|line| line.strip_prefix("# muprove suite "));
    if let Some(version) = version.map(str::trim).filter(|&version| version != VERSION) {
        return Err(at(
            1,
            format!("this suite has format {version}, and this muprove reads format {VERSION}"),
        ));
    }
    // A spreadsheet may save with commas or semicolons, and with a title above the header.
    let headed = |delimiter| {
        let rows = rows(text, delimiter);
        let first = rows
            .iter()
            .position(|row| row.1.iter().any(|cell| cell.eq_ignore_ascii_case("file")))?;
        Some(rows[first..].to_vec())
    };
    let tables = [b'\t', b',', b';'].into_iter().filter_map(headed);
    let table = tables.min_by_key(|rows| (rows[0].0, std::cmp::Reverse(rows[0].1.len())));
    let Some(((_, header), rows)) = table.as_deref().and_then(<[_]>::split_first) else {
        return Err(match rows(text, b'\t').first() {
            None => at(1, "this suite has no header".into()),
            Some(row) => at(row.0, "the header has no column `file`".into())
                .help("the columns are file, expected, basis, args and note"),
        });
    };
    let column = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let root = root.or(folder).unwrap_or(Path::new("."));
    let task = |(line, cells): &(usize, Vec<String>)| {
        let cell =
            |name| column(name).and_then(|position| cells.get(position)).map_or("", String::as_str);
        if cells.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
            return Err(at(*line, "this line has more columns than the header".into()));
        }
        if cell("file").is_empty() {
            return Err(at(*line, "this task has no file".into()));
        }
        let expected = match cell("expected").to_ascii_lowercase().as_str() {
            "holds" => Some(Verdict::Holds),
            "fails" => Some(Verdict::Fails),
            "" => None,
            other => {
                return Err(at(
                    *line,
                    format!("`expected` must be `holds`, `fails` or empty, not `{other}`"),
                ));
            }
        };
        let arguments = shlex::split(cell("args"))
            .ok_or_else(|| at(*line, "a quotation in `args` is never closed".into()))?;
        Ok(Task {
            root: root.to_owned(),
            file: cell("file").to_owned(),
            expected,
            written: cell("args").to_owned(),
            arguments,
        })
    };
    rows.iter().map(task).collect()
}

/// The line and the cells of each row that is neither empty nor a comment.
fn rows(text: &str, delimiter: u8) -> Vec<(usize, Vec<String>)> {
    let (mut rows, mut lines) = (Vec::new(), (1..).zip(text.lines()));
    while let Some((line, first)) = lines.next() {
        // A quoted cell may run on, if a later line closes it.
        let open = |row: &str| {
            row.matches('"').count() % 2 == 1
                && row.split(char::from(delimiter)).any(|cell| cell.starts_with('"'))
        };
        let mut row = first.to_owned();
        while open(&row)
            && !first.starts_with('#')
            && lines.clone().any(|own| own.1.contains('"'))
            && let Some((_, next)) = lines.next()
        {
            row.extend(["\n", next]);
        }
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .from_reader(row.as_bytes());
        let cells: Vec<String> = reader
            .records()
            .flatten()
            .take(1)
            .flat_map(|own| Vec::from_iter(own.iter().map(|cell| cell.trim().to_owned())))
            .collect();
        if cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with('#') {
            rows.push((line, cells));
        }
    }
    rows
}
