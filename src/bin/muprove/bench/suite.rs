//! Where tasks come from: suite files, which have a header and a task on each line, and folders.

use std::path::{Path, PathBuf};

use muprove_driver::output::folder;
use muprove_driver::report::Verdict;
use muprove_frontend::{Language, text};
use muprove_ir::{Diagnostic, Sources};
use walkdir::WalkDir;

use super::table;

/// A first line `# muprove suite N` gives the format's version, which is 1 without it.
const VERSION: &str = "1";

pub struct Task {
    /// The name of its suite or its folder.
    pub suite: String,
    /// The folder that `file` and any path among the arguments start from.
    pub root: PathBuf,
    pub file: String,
    pub expected: Option<Verdict>,
    /// The arguments of `verify`, as written and as words.
    pub written: String,
    pub arguments: Vec<String>,
}

/// A task with these `arguments` for each program in the folder and below it.
pub fn list(path: &Path, arguments: &[String]) -> Result<Vec<Task>, Diagnostic> {
    let refuse = |cause: String| {
        Diagnostic::at(None, format!("cannot run the folder {}: {cause}", path.display()))
    };
    let written = shlex::try_join(arguments.iter().map(String::as_str))
        .map_err(|error| refuse(error.to_string()))?;
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut tasks = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(visible) {
        let file = entry.map_err(|error| refuse(error.to_string()))?.into_path();
        // An equation system has no other property than its own.
        let fits = |language| language != Language::Hes || arguments.is_empty();
        if !file.is_dir() && Language::of(&file).is_some_and(fits) {
            tasks.push(Task {
                suite: path.display().to_string(),
                root: ".".into(),
                file: file.display().to_string(),
                expected: None,
                written: written.clone(),
                arguments: arguments.to_vec(),
            });
        }
    }
    if tasks.is_empty() {
        Err(refuse("it has no file of a known language".into()))
    } else {
        Ok(tasks)
    }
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
    let table = table::headed(text, "file");
    let Some(((_, header), rows)) = table.as_deref().and_then(<[_]>::split_first) else {
        return Err(match table::rows(text, b'\t').first() {
            None => at(1, "this suite has no header".into()),
            Some(row) => at(row.0, "the header has no column `file`".into())
                .help("the columns are file, expected, basis, args and note"),
        });
    };
    let column = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    let root = root.unwrap_or(folder(path));
    let task = |(line, cells): &table::Row| {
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
            suite: path.display().to_string(),
            root: root.to_owned(),
            file: cell("file").to_owned(),
            expected,
            written: cell("args").to_owned(),
            arguments,
        })
    };
    rows.iter().map(task).collect()
}
