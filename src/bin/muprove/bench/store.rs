//! Files of results: CSV and JSON lines, with one whole line for each task.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use muprove_driver::Reader;
use muprove_ir::{Diagnostic, FileId, Sources};
use serde::Deserialize;

use super::record::{Record, VERSION};
use super::table;
use crate::console;

const HEADER: &str =
    "suite,file,args,expected,verdict,status,seconds,megabytes,engine,remark,options,version\n";

/// How every JSON line begins. It tells a result that was cut short from a line of something else.
const FIRST_KEY: &str = "{\"suite\":";

/// A spreadsheet takes a cell that starts with one of these for a formula. So the last is put before it.
const SIGNS: [char; 5] = ['=', '+', '-', '@', '\''];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    Jsonl,
}

/// A file that results are added to.
pub struct Store {
    path: PathBuf,
    format: Format,
    file: File,
    /// Those that it had.
    pub earlier: Vec<Record>,
}

impl Store {
    /// A file with anything in it is refused, unless it is to be resumed.
    pub fn open(
        path: &Path,
        format: Format,
        resume: bool,
        reader: &mut Reader,
    ) -> Result<Store, Diagnostic> {
        let failed = |error: io::Error| unwritable(path, error);
        let file = File::options().create(true).append(true).open(path).map_err(failed)?;
        let mut store = Store { path: path.to_owned(), format, file, earlier: Vec::new() };
        let start = if format == Format::Csv { HEADER } else { "{" };
        if store.file.metadata().map_err(failed)?.is_file()
            && store
                .file
                .try_lock()
                .is_err_and(|error| matches!(error, std::fs::TryLockError::WouldBlock))
        {
            return Err(unwritable(path, "another run is writing to it"));
        }
        if store.file.metadata().map_err(failed)?.len() == 0 {
            return store.append(if format == Format::Csv { HEADER } else { "" }).map(|()| store);
        }
        if !resume {
            return Err(unwritable(path, "it is not empty")
                .help("give --resume to go on with it, or another name"));
        }
        let bytes = std::fs::read(path).map_err(failed)?;
        if !bytes.starts_with(start.as_bytes()) {
            return Err(unwritable(path, "it is not as `muprove bench` leaves such a file")
                .help("--merge makes a new one of any that it can read"));
        }
        let (earlier, last_line) = parse(reader.load(path)?, reader)?;
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        match last_line > bytes.iter().filter(|&&byte| byte == b'\n').count() {
            true => store.append("\n")?,
            false => store.file.set_len(whole as u64).map_err(failed)?,
        }
        Ok(Store { earlier, ..store })
    }

    pub fn add(&mut self, record: &Record) -> Result<(), Diagnostic> {
        let line = match self.format {
            Format::Jsonl => console::json(record),
            Format::Csv => {
                let mut writer = csv::WriterBuilder::new()
                    .has_headers(false)
                    .quote_style(csv::QuoteStyle::NonNumeric)
                    .from_writer(Vec::new());
                let safe = with_texts(record.clone(), |text| {
                    let text = text.replace(char::is_control, " ");
                    if text.trim_start().starts_with(SIGNS) { format!("'{text}") } else { text }
                });
                writer.serialize(safe).expect("a result is plain data");
                String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
            }
        };
        self.append(&line)
    }

    fn append(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.file.write_all(text.as_bytes()).map_err(|error| unwritable(&self.path, error))
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::at(None, format!("cannot write results to {}: {cause}", path.display()))
}

fn with_texts(mut record: Record, change: impl Fn(&str) -> String) -> Record {
    let Record { suite, file, args, engine, remark, options, .. } = &mut record;
    [suite, file, args, remark, options]
        .into_iter()
        .chain(engine)
        .for_each(|text| *text = change(text));
    record
}

/// The results in a file of either format.
pub fn read(path: &Path, reader: &mut Reader) -> Result<Vec<Record>, Diagnostic> {
    Ok(parse(reader.load(path)?, reader)?.0)
}

/// The results, and the line of the last. A line after it may have been cut short by an interruption.
fn parse(
    file: FileId,
    Reader { sources, warnings, .. }: &mut Reader,
) -> Result<(Vec<Record>, usize), Diagnostic> {
    let (text, mut records, mut last_line) = (sources.text(file), Vec::new(), 0);
    for (line, record) in lines(file, sources)? {
        let at = |message: String| Diagnostic::at(sources.line_span(file, line), message);
        let rest = &text[sources.line_span(file, line).start..];
        let ours =
            text.starts_with(HEADER) || rest.starts_with(FIRST_KEY) || FIRST_KEY.starts_with(rest);
        let timed = |own: Record| match (0.0..f64::INFINITY).contains(&own.seconds) {
            true => Ok(own),
            false => Err(format!("{} is no time", own.seconds)),
        };
        match record.and_then(timed) {
            Ok(record) => {
                records.push(record);
                last_line = line;
            }
            Err(_) if ours && !rest.contains('\n') => {
                warnings.push(at("this result is cut short, and is left out".into()));
            }
            Err(cause) => return Err(at(format!("this is no result of `muprove bench`: {cause}"))),
        }
    }
    Ok((records, last_line))
}

type Line = (usize, Result<Record, String>);

fn lines(file: FileId, sources: &Sources) -> Result<Vec<Line>, Diagnostic> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let known = |own: Option<Versioned>| match own {
        Some(Versioned { version }) if version != VERSION => {
            Err(format!("it has format {version}, and this muprove reads format {VERSION}"))
        }
        _ => Ok(()),
    };
    let text = sources.text(file);
    if text.trim_start().starts_with('{') || text.trim().is_empty() {
        let record = |line| {
            known(serde_json::from_str(line).ok())
                .and_then(|()| serde_json::from_str(line).map_err(|error| error.to_string()))
        };
        return Ok((1..)
            .zip(text.lines())
            .filter(|own| !own.1.trim().is_empty())
            .map(|(number, line)| (number, record(line)))
            .collect());
    }
    let table = table::headed(text, "status").ok_or_else(|| {
        Diagnostic::at(
            sources.line_span(file, 1),
            "this is no file of results: it is not JSON lines, and has no column `status`",
        )
    })?;
    let header =
        csv::StringRecord::from_iter(table[0].1.iter().map(|name| name.to_ascii_lowercase()));
    let record = |cells: &[String]| {
        let cells = cells.iter().zip(&header).map(|(cell, name)| {
            if name == "seconds" { cell.replace(',', ".") } else { cell.clone() }
        });
        let cells = csv::StringRecord::from_iter(cells);
        known(cells.deserialize(Some(&header)).ok())?;
        let record = cells.deserialize(Some(&header)).map_err(|error| error.to_string())?;
        Ok(with_texts(record, |text| {
            text.strip_prefix('\'')
                .filter(|rest| rest.trim_start().starts_with(SIGNS))
                .unwrap_or(text)
                .to_owned()
        }))
    };
    Ok(table[1..].iter().map(|(line, cells)| (*line, record(cells))).collect())
}
