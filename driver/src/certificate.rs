//! Certificates as files: JSON, with formulas in the notation of `.hes`.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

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

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).expect("a certificate is plain data") + "\n"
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
