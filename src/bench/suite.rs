//! Suite files: tab-separated, with a header and a task on each line.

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
    let file = sources.add(path.display().to_string(), text::load(path)?);
    let text = sources.text(file);
    let at = |line: usize, message: String| Diagnostic::at(sources.line_span(file, line), message);
    let version = text.lines().next().and_then(|line| line.strip_prefix("# muprove suite "));
    if let Some(version) = version.map(str::trim).filter(|&version| version != VERSION) {
        return Err(at(
            1,
            format!("this suite has format {version}, and this muprove reads format {VERSION}"),
        ));
    }
    let mut rows = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .has_headers(false)
            .from_reader(content.as_bytes());
        let row =
            reader.records().next().transpose().map_err(|error| at(line, error.to_string()))?;
        let cells: Vec<String> = row.iter().flatten().map(|cell| cell.trim().to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with('#') {
            rows.push((line, cells));
        }
    }
    let ((first, header), rows) =
        rows.split_first().ok_or_else(|| at(1, "this suite has no header".into()))?;
    let column = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    if column("file").is_none() {
        let error = at(*first, "the header has no column `file`".into());
        return Err(
            error.help("the columns are separated by tabs: file, expected, basis, args, note")
        );
    }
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
