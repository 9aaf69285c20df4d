//! Runs the system's C preprocessor.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use muprove_ir::Diagnostic;

use super::predefined;
use crate::c::libc::HEADERS;
use crate::c::options::Options;
use crate::c::target::{DataModel, Target};
use crate::text::LARGEST_FILE;

/// The preprocessor may take so much memory and processor time.
const MOST_BYTES: u64 = 1 << 30;
const MOST_SECONDS: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Headers {
    None,
    Own,
    /// The machine's.
    Host,
}

/// Why preprocessing failed, with the file and line where the preprocessor names them.
pub struct Refusal {
    pub message: String,
    pub place: Option<(String, usize)>,
}

fn refusal(message: String) -> Refusal {
    Refusal { message, place: None }
}

/// Where the preprocessor finds the standard headers.
pub struct Standard {
    headers: Headers,
    /// Ours, unpacked for as long as this lives.
    own: Option<tempfile::TempDir>,
}

impl Standard {
    pub const NONE: Standard = Standard { headers: Headers::None, own: None };

    /// If the `texts` are all that the preprocessor will read, it gets only the headers that they need.
    pub fn new(headers: Headers, texts: Option<Vec<&str>>) -> Result<Standard, Diagnostic> {
        let own = (headers == Headers::Own)
            .then(|| unpack(texts.and_then(needed).as_deref().unwrap_or(HEADERS)))
            .transpose()
            .map_err(|error| {
                Diagnostic::at(
                    None,
                    format!("cannot write the standard headers to a temporary folder: {error}"),
                )
            })?;
        Ok(Standard { headers, own })
    }
}

/// Preprocesses `text` as if it were a file in `folder`. `mode` says what the output keeps.
pub fn run(
    text: &str,
    folder: &Path,
    mode: &str,
    options: &Options,
    &Standard { headers, ref own }: &Standard,
) -> Result<String, Refusal> {
    let broken = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => refusal(
            "this needs the C preprocessor `cpp`, which is not on the PATH; install gcc".into(),
        ),
        _ => refusal(format!("cannot run the C preprocessor `cpp`: {error}")),
    };
    let mut command = Command::new("cpp");
    command.args(["-std=gnu17", "-w", "-Wfatal-errors", "-Ulinux", "-Uunix", mode]);
    command.args(predefined::flags(&Target::of(options.model())));
    command
        .args((headers == Headers::Host && options.model() == DataModel::Ilp32).then_some("-m32"));
    // Each value is joined to its flag and begins with `/` or a letter, so that none reads as an option.
    for folder in &options.folders {
        let absolute = folder.canonicalize().ok().filter(|own| own.is_dir());
        let mut flag = std::ffi::OsString::from("-I");
        flag.push(
            absolute.ok_or_else(|| {
                refusal(format!("-I {}: there is no such folder", folder.display()))
            })?,
        );
        command.arg(flag);
    }
    command.args(&options.preprocessing);
    command.args(options.definitions.iter().map(|definition| format!("-D{definition}")));
    if headers != Headers::Host {
        command.arg("-nostdinc").env_remove("CPATH").env_remove("C_INCLUDE_PATH");
    }
    own.iter().for_each(|own| _ = command.arg("-isystem").arg(own.path()));
    confine(&mut command);
    let piped = command.arg("-").current_dir(folder).env("LC_ALL", "C").stdin(Stdio::piped());
    let mut child = piped.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(broken)?;
    // The preprocessor reads all of its input before it writes. If it stops early, it says why.
    _ = child.stdin.take().map(|mut input| input.write_all(text.as_bytes()));
    let mut output = Vec::new();
    let read = child.stdout.take().map(|out| out.take(LARGEST_FILE + 1).read_to_end(&mut output));
    let end = child.wait_with_output().map_err(broken)?;
    read.transpose().map_err(broken)?;
    if output.len() as u64 > LARGEST_FILE {
        return Err(refusal(format!(
            "macros expand this past the limit of {} MiB",
            LARGEST_FILE >> 20
        )));
    }
    if end.status.success() {
        return Ok(String::from_utf8_lossy(&output).into_owned());
    }
    Err(explain(&String::from_utf8_lossy(&end.stderr)))
}

fn explain(errors: &str) -> Refusal {
    if ["out of memory", "memory exhausted", "CPU time limit", "Killed signal"]
        .iter()
        .any(|own| errors.contains(own))
    {
        return refusal(format!(
            "preprocessing this exceeds the limit of {} GiB or of {MOST_SECONDS} s",
            MOST_BYTES >> 30
        ));
    }
    let Some((place, message)) = errors.lines().find_map(|line| line.split_once("error: ")) else {
        return refusal(format!("the C preprocessor failed: {}", errors.trim()));
    };
    let mut fields = place.split(':');
    let place =
        fields.next().map(String::from).zip(fields.next().and_then(|line| line.parse().ok()));
    Refusal { message: message.to_owned(), place }
}

/// Our headers that the texts lead to, if each mention of `include` in them is plainly of one.
fn needed(mut texts: Vec<&str>) -> Option<Vec<(&'static str, &'static str)>> {
    let mut found = Vec::new();
    while let Some(text) = texts.pop() {
        for rest in text.replace("\\\n", "").split("include").skip(1) {
            let (name, _) = rest.trim_start().strip_prefix('<')?.split_once('>')?;
            let header = HEADERS.iter().find(|own| own.0 == name)?;
            if !found.contains(header) {
                found.push(*header);
                texts.push(header.1);
            }
        }
    }
    Some(found)
}

fn unpack(headers: &[(&str, &str)]) -> io::Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    for (name, text) in headers {
        if let Some((inner, _)) = name.split_once('/') {
            std::fs::create_dir_all(folder.path().join(inner))?;
        }
        std::fs::write(folder.path().join(name), text)?;
    }
    Ok(folder)
}

#[expect(unsafe_code, reason = "std cannot limit a child's resources")]
fn confine(command: &mut Command) {
    let limit = |most| libc::rlimit { rlim_cur: most, rlim_max: most };
    // SAFETY: `setrlimit` may be called between fork and exec, and is given valid arguments.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, move || {
            libc::setrlimit(libc::RLIMIT_DATA, &limit(MOST_BYTES));
            libc::setrlimit(libc::RLIMIT_CPU, &limit(MOST_SECONDS));
            libc::setrlimit(libc::RLIMIT_CORE, &limit(0));
            Ok(())
        });
    }
}
