//! Certificates as files: JSON, with formulas in the notation of `.hes`.

use std::collections::{BTreeMap, HashMap};
use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use muprove_backend::certificate::{Certificate, Claim, Component, Entry, Side};
use muprove_frontend::{hes, text};
use muprove_ir::notation::{Notation, Style, identifiers};
use muprove_ir::{Diagnostic, Equation, Sources, Substitution, System};
use serde::{Deserialize, Serialize};

const FORMAT: &str = "muprove-certificate";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Stored {
    format: String,
    version: u32,
    verdict: Proved,
    /// The claims of each predicate, by name. One that is not listed is unfolded.
    predicates: BTreeMap<String, Vec<StoredClaim>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Proved {
    Holds,
    Fails,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredClaim {
    region: String,
    rank: Vec<Vec<StoredComponent>>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredComponent {
    Term(String),
    Counter { counter: String, refill: String },
}

/// Where a certificate will go. The file changes only when all of the new one is written.
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Fails now, and not after the search, if `path` cannot be written or is one of `inputs`.
    pub fn new(path: &Path, inputs: &Sources) -> Result<Destination, Diagnostic> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if inputs
            .names()
            .any(|name| Path::new(name).canonicalize().is_ok_and(|input| input == real))
        {
            return Err(unwritable(path, "it is an input of this run"));
        }
        if real.is_dir() {
            return Err(unwritable(path, "it is a folder"));
        }
        let destination = Destination { path: real };
        destination.draft().map_err(|error| unwritable(path, error.kind()))?;
        Ok(destination)
    }

    pub fn write(self, system: &System, certificate: &Certificate) -> Result<(), Diagnostic> {
        let stored = Stored::new(system, certificate);
        let text =
            serde_json::to_string_pretty(&stored).expect("a certificate is plain data") + "\n";
        let written = self.draft().and_then(|draft| match draft {
            None => std::fs::write(&self.path, text),
            Some(mut draft) => {
                draft.write_all(text.as_bytes())?;
                draft.as_file().sync_all()?;
                draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
            }
        });
        written.map_err(|error| unwritable(&self.path, error))
    }

    /// A new file beside the path, unless that is a device or a pipe.
    fn draft(&self) -> std::io::Result<Option<tempfile::NamedTempFile>> {
        let existing = self.path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(None);
        }
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mode =
            existing.map_or(Permissions::from_mode(0o666), |metadata| metadata.permissions());
        tempfile::Builder::new()
            .permissions(mode)
            .tempfile_in(folder.unwrap_or(Path::new(".")))
            .map(Some)
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::at(None, format!("cannot write the certificate to {}: {cause}", path.display()))
}

impl Stored {
    pub fn new(system: &System, certificate: &Certificate) -> Stored {
        let mut predicates = BTreeMap::new();
        for (equation, entry) in system.equations.iter().zip(&certificate.entries) {
            if let Entry::Claims(claims) = entry {
                predicates.insert(
                    equation.name.clone(),
                    claims.iter().map(|claim| store(equation, claim)).collect(),
                );
            }
        }
        let verdict = if certificate.side == Side::Problem { Proved::Holds } else { Proved::Fails };
        Stored { format: FORMAT.into(), version: VERSION, verdict, predicates }
    }

    pub fn read(path: &Path, sources: &mut Sources) -> Result<Stored, Diagnostic> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u32>,
        }
        let (name, file) = (text::name(path), sources.add(text::name(path), text::load(path)?));
        let malformed = |error: serde_json::Error| {
            let line = sources.line_span(file, error.line());
            let message = match error.is_eof() {
                true => format!("{name} is empty or cut short"),
                false => format!("{name} is not a muprove certificate: {error}"),
            };
            Diagnostic::at(line, message)
        };
        match serde_json::from_str(sources.text(file)).map_err(malformed)? {
            Header { format, .. } if format.as_deref() != Some(FORMAT) => Err(Diagnostic::at(
                None,
                format!("{name} is not a muprove certificate: its `format` is not `{FORMAT}`"),
            )),
            Header { version: Some(version), .. } if version != VERSION => Err(Diagnostic::at(
                None,
                format!(
                    "{name} has format version {version}, and this muprove reads version {VERSION}"
                ),
            )),
            _ => serde_json::from_str(sources.text(file)).map_err(malformed),
        }
    }

    pub fn refutes(&self) -> bool {
        matches!(self.verdict, Proved::Fails)
    }

    /// The certificate for `system`, or why it does not fit it.
    pub fn for_system(&self, system: &System) -> Result<Certificate, String> {
        let positions: HashMap<&String, usize> =
            system.equations.iter().map(|e| &e.name).zip(0..).collect();
        let mut entries = vec![Entry::Unfold; system.equations.len()];
        for (name, claims) in &self.predicates {
            // A claim about a predicate that does not exist cannot be used, so it does no harm.
            let Some(&position) = positions.get(name) else { continue };
            let claims = claims.iter().map(|claim| load(&system.equations[position], claim));
            let claims = claims
                .collect::<Result<_, _>>()
                .map_err(|error| format!("in a claim of {name}: {error}"))?;
            entries[position] = Entry::Claims(claims);
        }
        let side = if self.refutes() { Side::Dual } else { Side::Problem };
        Ok(Certificate { side, entries })
    }
}

fn store(equation: &Equation, claim: &Claim) -> StoredClaim {
    let counters: Vec<String> = (1..=claim.counters()).map(|i| format!("#{i}")).collect();
    let variables = &[identifiers(equation.parameters.iter(), false), counters.clone()].concat();
    let (notation, mut counters) =
        (Notation { style: Style::Hes, variables, predicates: &[] }, counters.into_iter());
    let mut component = |component: &Component| match component {
        Component::Term(term) => StoredComponent::Term(notation.term(term)),
        Component::Counter { refill } => StoredComponent::Counter {
            counter: counters.next().unwrap_or_default(),
            refill: notation.term(refill),
        },
    };
    StoredClaim {
        region: notation.formula(&Substitution::new(variables.len()).formula(&claim.region)),
        rank: claim.rank.iter().map(|level| level.iter().map(&mut component).collect()).collect(),
    }
}

fn load(equation: &Equation, claim: &StoredClaim) -> Result<Claim, Diagnostic> {
    let mut variables = identifiers(equation.parameters.iter(), false);
    let (arity, mut sources) = (variables.len(), Sources::default());
    let mut component = |component: &StoredComponent| {
        let (StoredComponent::Term(text) | StoredComponent::Counter { refill: text, .. }) =
            component;
        let file = sources.add("", text);
        let term = hes::term(&sources, file, &variables[..arity])?;
        let StoredComponent::Counter { counter, .. } = component else {
            return Ok(Component::Term(term));
        };
        variables.push(counter.clone());
        Ok(Component::Counter { refill: term })
    };
    let rank = claim
        .rank
        .iter()
        .map(|level| level.iter().map(&mut component).collect())
        .collect::<Result<_, Diagnostic>>()?;
    let file = sources.add("", &claim.region);
    Ok(Claim { region: hes::formula(&sources, file, &variables)?, rank })
}
