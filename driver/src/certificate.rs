//! Certificates as files: JSON, with formulas in the notation of `.hes`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use muprove_backend::certificate::{
    Certificate, Choices, Claim, Component, Entry, Grounds, Pick, Side, Site, Table, Unfolding,
};
use muprove_frontend::{hes, text};
use muprove_ir::notation::{Notation, Style, identifiers};
use muprove_ir::program::Tracking;
use muprove_ir::strategy::Choice;
use muprove_ir::{Diagnostic, Equation, Factor, Operator, Sources, Substitution, System, Term};
use serde::{Deserialize, Serialize};

use crate::readings::Reading;

const FORMAT: &str = "muprove-certificate";

#[derive(Serialize)]
#[serde(untagged)]
pub enum Stored {
    Measure(Version1),
    Unfolding(Version2),
    Table(Version3),
}

/// A table of moves. Version 5 is the same with `read`.
#[derive(Serialize, Deserialize)]
pub struct Version3 {
    format: String,
    version: u32,
    verdict: Proved,
    reading: Reading,
    /// With a space between them.
    moves: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    read: Option<BTreeSet<Site>>,
}

/// An unfolding.
#[derive(Serialize, Deserialize)]
pub struct Version2 {
    format: String,
    version: u32,
    verdict: Proved,
    reading: Reading,
    calls: u64,
    values: Vec<StoredChoice>,
    picks: Vec<Pick>,
}

/// Numbers are decimal strings.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredChoice {
    Integer(String),
    Bytes(BTreeMap<String, i8>),
}

/// A progress measure, for the blind reading. Version 4 is the same for one with cells.
#[derive(Serialize, Deserialize)]
pub struct Version1 {
    format: String,
    version: u32,
    verdict: Proved,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reading: Option<Tracking>,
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
    pub fn new(system: &System, reading: Reading, grounds: &Grounds) -> Stored {
        let verdict = if grounds.side() == Side::Problem { Proved::Holds } else { Proved::Fails };
        let format = FORMAT.into();
        let certificate = match grounds {
            Grounds::Measure(certificate) => certificate,
            Grounds::Table(Table { moves, read, .. }) => {
                let moves = Vec::from_iter(moves.iter().map(u32::to_string)).join(" ");
                let (version, read) = (if read.is_some() { 5 } else { 3 }, read.clone());
                return Stored::Table(Version3 { format, version, verdict, reading, moves, read });
            }
            Grounds::Unfolding(Unfolding { calls, choices, .. }) => {
                let (values, picks) =
                    (choices.values.iter().map(store_choice).collect(), choices.picks.clone());
                let calls = *calls;
                return Stored::Unfolding(Version2 {
                    format,
                    version: 2,
                    verdict,
                    reading,
                    calls,
                    values,
                    picks,
                });
            }
        };
        let mut predicates = BTreeMap::new();
        for (equation, entry) in system.equations.iter().zip(&certificate.entries) {
            if let Entry::Claims(claims) = entry {
                predicates.insert(
                    equation.name.clone(),
                    claims.iter().map(|claim| store(equation, claim)).collect(),
                );
            }
        }
        let (version, reading) = match reading {
            Reading::Tracked(tracking) => (4, Some(tracking)),
            Reading::Blind | Reading::Exact => (1, None),
        };
        Stored::Measure(Version1 { format, version, verdict, reading, predicates })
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
        let stored = match serde_json::from_str(sources.text(file)).map_err(malformed)? {
            Header { format, .. } if format.as_deref() != Some(FORMAT) => Err(Diagnostic::at(
                None,
                format!("{name} is not a muprove certificate: its `format` is not `{FORMAT}`"),
            )),
            Header { version: Some(2), .. } => {
                serde_json::from_str(sources.text(file)).map(Stored::Unfolding).map_err(malformed)
            }
            Header { version: Some(3 | 5), .. } => {
                serde_json::from_str(sources.text(file)).map(Stored::Table).map_err(malformed)
            }
            Header { version: Some(version), .. } if version != 1 && version != 4 => {
                Err(Diagnostic::at(
                    None,
                    format!(
                        "{name} has format version {version}, and this muprove reads versions 1 to 5"
                    ),
                ))
            }
            _ => serde_json::from_str(sources.text(file)).map(Stored::Measure).map_err(malformed),
        }?;
        if stored.refutes() && matches!(stored.reading(), Reading::Tracked(own) if own.foreseen > 0)
        {
            let message =
                format!("{name} is not a muprove certificate: foreseen cells refute nothing");
            return Err(Diagnostic::at(None, message));
        }
        Ok(stored)
    }

    pub fn refutes(&self) -> bool {
        let (Stored::Measure(Version1 { verdict, .. })
        | Stored::Unfolding(Version2 { verdict, .. })
        | Stored::Table(Version3 { verdict, .. })) = self;
        matches!(verdict, Proved::Fails)
    }

    pub fn reading(&self) -> Reading {
        match self {
            Stored::Measure(own) => own.reading.map_or(Reading::Blind, Reading::Tracked),
            Stored::Unfolding(Version2 { reading, .. })
            | Stored::Table(Version3 { reading, .. }) => *reading,
        }
    }

    /// The certificate for `system`, or why it does not fit it.
    pub fn for_system(&self, system: &System) -> Result<Grounds, String> {
        let side = if self.refutes() { Side::Dual } else { Side::Problem };
        let predicates = match self {
            Stored::Measure(own) => &own.predicates,
            Stored::Table(own) => {
                let moves = own.moves.split_whitespace().map(str::parse).collect::<Result<_, _>>();
                return Ok(Grounds::Table(Table {
                    side,
                    moves: moves.map_err(|_| "one of its moves is no number")?,
                    read: own.read.clone(),
                }));
            }
            Stored::Unfolding(Version2 { calls, values, picks, .. }) => {
                let values = values.iter().map(load_choice).collect::<Option<_>>();
                let values = values.ok_or("one of its values or indices is no decimal number")?;
                let choices = Choices { values, picks: picks.clone() };
                return Ok(Grounds::Unfolding(Unfolding { side, calls: *calls, choices }));
            }
        };
        let positions: HashMap<&String, usize> =
            system.equations.iter().map(|e| &e.name).zip(0..).collect();
        let mut entries = vec![Entry::Unfold; system.equations.len()];
        for (name, claims) in predicates {
            // A claim about a predicate that does not exist cannot be used, so it does no harm.
            let Some(&position) = positions.get(name) else { continue };
            let claims = claims.iter().map(|claim| load(&system.equations[position], claim));
            let claims = claims
                .collect::<Result<_, _>>()
                .map_err(|error| format!("in a claim of {name}: {error}"))?;
            entries[position] = Entry::Claims(claims);
        }
        Ok(Grounds::Measure(Certificate { side, entries }))
    }
}

fn store_choice(choice: &Choice) -> StoredChoice {
    match choice {
        Choice::Integer(value) => StoredChoice::Integer(value.to_string()),
        Choice::Bytes(bytes) => {
            StoredChoice::Bytes(bytes.iter().map(|(at, byte)| (at.to_string(), *byte)).collect())
        }
    }
}

fn load_choice(choice: &StoredChoice) -> Option<Choice> {
    match choice {
        StoredChoice::Integer(value) => value.parse().ok().map(Choice::Integer),
        StoredChoice::Bytes(bytes) => {
            let each = bytes.iter().map(|(at, byte)| Some((at.parse().ok()?, *byte)));
            each.collect::<Option<_>>().map(Choice::Bytes)
        }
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
        let term = with_moduli(&term);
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
    Ok(Claim { region: hes::formula(&sources, file, &variables)?.map_terms(&with_moduli), rank })
}

/// The notation writes a modulus as `(a % m + m) % m`, which is much harder to check.
fn with_moduli(term: &Term) -> Term {
    let remainder = |own: &Term| match own.as_factor()? {
        Factor::Binary(Operator::Rem, parts) => Some((**parts).clone()),
        _ => None,
    };
    term.map_factors(|factor| {
        let own = factor.map_terms(&with_moduli);
        let modulus = remainder(&own).and_then(|(sum, by)| {
            let (value, inner) = remainder(&(sum - &by))?;
            let positive = by.constant().is_some_and(|own| *own > 0.into());
            (positive && inner == by).then(|| Term::binary(Operator::Mod, value, by))
        });
        modulus.unwrap_or(own)
    })
}
