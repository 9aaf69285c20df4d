//! Writes a file whole or not at all, and never over an input.

use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use muprove_ir::Diagnostic;

/// Where a file will go. It changes only when all of the new text is written.
pub struct Destination {
    /// What a message calls the text.
    what: &'static str,
    path: PathBuf,
}

/// The folder that a file is in.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path without links, even if its file is yet to be made.
fn real(path: &Path) -> PathBuf {
    let planned = || Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(planned).unwrap_or_else(|| path.to_owned())
}

impl Destination {
    /// Fails now, and not after the work, if `path` cannot be written or is one of the `others`.
    pub fn new(
        what: &'static str,
        path: &Path,
        others: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Destination, Diagnostic> {
        let (given, own) =
            (Destination { what, path: path.to_owned() }, Destination { what, path: real(path) });
        if let Some(other) = others.into_iter().find(|other| real(other.as_ref()) == own.path) {
            let role = if other.as_ref().exists() { "an input" } else { "another output" };
            return Err(given.unwritable(format!("it is {role} of this run")));
        }
        if own.path.is_dir() {
            return Err(given.unwritable("it is a folder"));
        }
        own.draft().map_err(|error| given.unwritable(error.kind()))?;
        Ok(own)
    }

    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        let written = self.draft().and_then(|draft| match draft {
            None => std::fs::write(&self.path, text),
            Some(mut draft) => {
                draft.write_all(text.as_bytes())?;
                draft.as_file().sync_all()?;
                draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
            }
        });
        written.map_err(|error| self.unwritable(error))
    }

    pub fn unwritable(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::at(
            None,
            format!("cannot write {} to {}: {cause}", self.what, self.path.display()),
        )
    }

    /// A new file beside the path, unless that is a device or a pipe.
    fn draft(&self) -> std::io::Result<Option<tempfile::NamedTempFile>> {
        let existing = self.path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(None);
        }
        let mode =
            existing.map_or(Permissions::from_mode(0o666), |metadata| metadata.permissions());
        tempfile::Builder::new().permissions(mode).tempfile_in(folder(&self.path)).map(Some)
    }
}
