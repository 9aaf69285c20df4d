//! A `compile_commands.json`, as CMake and Bear write it: the flags that each file is compiled with.

mod words;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use muprove_ir::{Diagnostic, Sources};
use serde::Deserialize;

use super::{DataModel, Integers, Options};
use crate::text;

/// The starts of flags that change a program's meaning in a way that is not modelled.
const REFUSED: [&str; 17] = [
    "-funsigned-char",
    "-fno-signed-char",
    "-fshort-enums",
    "-fshort-wchar",
    "-fpack-struct",
    "-funsigned-bitfields",
    "-fms-extensions",
    "-mbig-endian",
    "-mint8",
    "-m16",
    "-mx32",
    "-fsingle-precision-constant",
    "-fopenmp",
    "-iprefix",
    "-iwithprefix",
    "-traditional",
    "-undef",
];

/// The starts of flags under which comparisons of floating-point numbers are not modelled.
const FAST_MATH: [&str; 10] = [
    "-ffast-math",
    "-Ofast",
    "-ffinite-math-only",
    "-funsafe-math-optimizations",
    "-fno-signed-zeros",
    "-frounding-math",
    "-fno-honor-",
    "-ffp-model=",
    "-mfpmath=",
    "-mdaz-ftz",
];

/// A cross compiler's target.
#[derive(Clone, Copy)]
struct Cross {
    model: DataModel,
    unsigned_char: bool,
    /// The macro of its architecture.
    defines: Option<&'static str>,
}

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

pub struct Database {
    path: PathBuf,
    entries: Vec<Entry>,
    /// Whether some file's target has an unsigned `char`, unlike all of ours.
    pub unsigned_char: bool,
}

impl Database {
    pub fn load(path: &Path, sources: &mut Sources) -> Result<Database, Diagnostic> {
        let file = sources.add(text::name(path), text::load(path)?);
        let entries = serde_json::from_str(sources.text(file)).map_err(|error| {
            let message = format!("this is no list of compile commands: {error}");
            Diagnostic::at(sources.line_span(file, error.line()), message)
        })?;
        Ok(Database { path: path.to_owned(), entries, unsigned_char: false })
    }

    /// The options for one file. Those that are `given` come last, and so win.
    pub fn options(&mut self, file: &Path, given: &Options) -> Result<Options, Diagnostic> {
        let name = self.path.display();
        let wrong = |what: &str| Diagnostic::at(None, format!("{name}: {what} {}", file.display()));
        let (home, wanted) =
            (self.path.parent().unwrap_or(Path::new("")), file.canonicalize().ok());
        let same =
            |own: &&Entry| home.join(&own.directory).join(&own.file).canonicalize().ok() == wanted;
        let entry = self.entries.iter().find(same).filter(|_| wanted.is_some());
        let entry = entry.ok_or_else(|| wrong("there is no command for"))?;
        let words = match (&entry.arguments, &entry.command) {
            (Some(words), _) => words.clone(),
            (None, Some(command)) => shlex::split(command)
                .ok_or_else(|| wrong("cannot split into words the command for"))?,
            (None, None) => return Err(wrong("there is neither `command` nor `arguments` for")),
        };
        let directory = std::path::absolute(home.join(&entry.directory)).unwrap_or_default();
        let words = words::plain(words, &directory, 0).map_err(|what| wrong(&what))?;
        let (mut own, mut target) = (Options { folders: Vec::new(), ..given.clone() }, None);
        let (mut model, mut signed, mut words) =
            (None, false, words.iter().map(String::as_str).peekable());
        let mut level = "0";
        // A wrapper such as ccache may come before the compiler.
        while let Some(program) = words.next_if(|own| !own.starts_with('-') && !own.ends_with(".c"))
        {
            target = target.or(of_target(program.rsplit('/').next().unwrap_or(program)));
        }
        while let Some(word) = words.next() {
            own.fast_math |= FAST_MATH.iter().any(|own| word.starts_with(own));
            let takes = [
                "-isystem",
                "-iquote",
                "-idirafter",
                "-include",
                "-imacros",
                "-I",
                "-D",
                "-U",
                "-target",
                "--target=",
                "-std=",
                "-o",
            ];
            let Some((flag, joined)) =
                takes.iter().find_map(|own| Some((*own, word.strip_prefix(own)?)))
            else {
                match word {
                    "-m32" => model = Some(DataModel::Ilp32),
                    "-m64" => model = Some(DataModel::Lp64),
                    "-fwrapv" | "-fno-strict-overflow" => {
                        _ = own.integers.get_or_insert(Integers::Wrap)
                    }
                    "-fsigned-char" | "-fno-unsigned-char" => signed = true,
                    _ if word.starts_with("-mabi=ilp32") => model = Some(DataModel::Ilp32),
                    "-ansi" | "-ffreestanding" | "-pthread" => own.preprocessing.push(word.into()),
                    _ if let Some(own) = word.strip_prefix("-O") => level = own,
                    _ if REFUSED.iter().any(|own| word.starts_with(own)) => {
                        return Err(wrong(&format!(
                            "`{word}` is not supported, in the command for"
                        )));
                    }
                    _ => {}
                }
                continue;
            };
            let value = if joined.is_empty() { words.next().unwrap_or_default() } else { joined };
            match flag {
                "-o" => {}
                // An older preprocessor knows C23 by another name.
                "-std=" => {
                    own.preprocessing.push(format!("-std={}", value.replace("23", "2x")).into())
                }
                "-target" | "--target=" => target = of_target(value),
                // The definitions that are given come after these.
                "-D" | "-U" if !value.is_empty() => {
                    own.preprocessing.push(format!("{flag}{value}").into())
                }
                "-include" | "-imacros" => {
                    let path = Some(directory.join(value)).filter(|own| own.is_file());
                    let path = path.ok_or_else(|| {
                        wrong(&format!("cannot find {value}, in the command for"))
                    })?;
                    own.preprocessing.extend([OsString::from(flag), path.into()]);
                }
                _ => own.folders.extend(Some(directory.join(value)).filter(|own| own.is_dir())),
            }
        }
        let optimised =
            [(level != "0", "__OPTIMIZE__"), (["s", "z"].contains(&level), "__OPTIMIZE_SIZE__")];
        let implied = optimised.into_iter().filter(|own| own.0).map(|own| own.1);
        let implied =
            implied.chain(target.and_then(|own| own.defines)).map(|own| format!("-D{own}").into());
        own.preprocessing.splice(0..0, implied);
        own.folders.splice(0..0, given.folders.iter().cloned());
        own.data_model = given.data_model.or(model).or(target.map(|own| own.model));
        self.unsigned_char |= !signed && target.is_some_and(|own| own.unsigned_char);
        Ok(own)
    }
}

fn of_target(name: &str) -> Option<Cross> {
    use DataModel::{Ilp32, Ip16, Lp64};
    let is = |starts: &[&str]| starts.iter().any(|own| name.starts_with(own));
    let (model, unsigned_char, defines) = match name {
        _ if is(&["aarch64", "arm64"]) => (Lp64, true, Some("__aarch64__")),
        _ if is(&["arm", "thumb"]) => (Ilp32, true, Some("__arm__")),
        _ if is(&["riscv64"]) => (Lp64, true, Some("__riscv")),
        _ if is(&["riscv32"]) => (Ilp32, true, Some("__riscv")),
        _ if is(&["xtensa"]) => (Ilp32, true, Some("__XTENSA__")),
        _ if is(&["i386", "i486", "i586", "i686"]) => (Ilp32, false, None),
        _ if is(&["avr"]) => (Ip16, false, Some("__AVR__")),
        _ if is(&["msp430"]) => (Ip16, false, Some("__MSP430__")),
        _ => return None,
    };
    Some(Cross { model, unsigned_char, defines })
}
