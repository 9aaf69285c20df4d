//! Warns of a property or a fairness assumption that no program can influence.

use muprove_ir::{Diagnostic, Span};

use super::{Effort, Method, Specification, Specifications, Theory};
use crate::linear::read::Reader;
use crate::property::common::linear_equivalent;
use crate::{Logic, Query, Request, Setting};

/// The work for each question. It takes a few milliseconds.
const EFFORT: u64 = 20_000;

/// The warnings for a request that has been read without an error.
pub fn trivialities(request: &Request, setting: &mut Setting, theory: Theory) -> Vec<Diagnostic> {
    let mut all = Specifications::default();
    let (property, fairness) = setting.quietly(|setting| {
        let property = property(request, &mut all, setting);
        let fairness = request.fairness.iter().filter_map(|&span| {
            let formulas = &mut all.formulas;
            let formula = Reader { setting, formulas, quantifiers: false }.fairness(span).ok()?;
            Some((all.closure.either_way(formulas, formula), span))
        });
        (property, fairness.collect::<Vec<_>>())
    });
    let mut impossible = |wanted: &[(Specification, bool)]| {
        matches!(all.model(wanted, Method::Morphisms, theory, &Effort(EFFORT.into())), Ok(None))
    };

    const PROPERTY: [&str; 2] = [
        "this property is true of every run, whatever the program does",
        "this property is true of no run, whatever the program does",
    ];
    const FAIRNESS: [&str; 2] = [
        "this fairness assumption is true of every run, so it excludes none",
        "this fairness assumption is true of no run, so it excludes all",
    ];
    let mut warnings = Vec::new();
    // Gives the truth value that the formula has on no run.
    let mut judge = |&(formula, span): &(Specification, Span), messages: [&str; 2]| {
        let never = [false, true].into_iter().find(|&truth| impossible(&[(formula, truth)]));
        warnings.extend(never.map(|truth| Diagnostic::at(span, messages[usize::from(truth)])));
        never
    };
    if let Some(property) = &property {
        judge(property, PROPERTY);
    }
    let never = Vec::from_iter(fairness.iter().map(|assumption| judge(assumption, FAIRNESS)));
    if let [_, .., (_, last)] = fairness[..]
        && !never.contains(&Some(true))
        && impossible(&Vec::from_iter(fairness.iter().map(|own| (own.0, true))))
    {
        warnings
            .push(Diagnostic::at(last, "together, the fairness assumptions are true of no run"));
    }
    warnings
}

/// The property as one of every run, if it plainly is one.
fn property(
    request: &Request,
    all: &mut Specifications,
    setting: &mut Setting,
) -> Option<(Specification, Span)> {
    let Query::Formula(logic, span) = request.query else { return None };
    let property = match logic {
        Logic::Ltl | Logic::LinearMu => setting.parse(span).ok()?,
        Logic::Ctl | Logic::CtlStar => linear_equivalent(&setting.parse(span).ok()?, false)?,
        Logic::Mu => return None,
    };
    Some((all.add(property, setting).ok()?, span))
}
