//! Which systems of a task the engines get, in what order, and for how long.

use muprove_backend::activity::Stage;
use muprove_backend::certificate::{Grounds, Side};
use muprove_backend::{
    Budget, Engine, GiveUp, Outcome, Patience, Proof, solve, solve_by_unfolding,
};
use muprove_ir::{Diagnostic, Formula};

use crate::Reader;
use crate::problem::{Problem, Question};
use crate::readings::{Reading, Readings};
use crate::verify::Options;

/// A proof and the problem that it is for, or the reason for having none.
pub type Answer = Result<(Proof, Problem), String>;

/// The exact reading gets a short try, then the blind one its share, then the exact one the rest.
pub fn search(
    readings: &Readings,
    reader: &mut Reader,
    options: &Options,
    budget: &Budget,
) -> Result<Answer, Diagnostic> {
    let share = |parts: u32, of: u32| budget.at_most(budget.left() * parts / of);
    let build = |reading, reader: &Reader| {
        budget.activity.begin(Stage::Translating);
        let proving = readings.problem(reading, &reader.sources)?;
        Ok::<_, Diagnostic>(Stances { proving, refuting: None })
    };
    let wanted = options.engine.is_none_or(|engine| engine == Engine::Unfold);
    let exact = match (wanted && readings.differ()).then(|| build(Reading::Exact, reader)) {
        Some(Err(error)) if !readings.recursive() => return Err(error),
        built => built.and_then(Result::ok),
    };
    let matters = |own: &Stances| {
        readings.recursive() || !readings.has_blind() || own.proving.system().has_arrays()
    };
    let Some(mut exact) = exact.filter(matters) else {
        let mut only = build(Reading::Blind, reader)?;
        let result = only.solve(options.engine, reader, budget);
        return Ok(only.answer(result, reader, options));
    };
    if options.engine.is_some() || !readings.has_blind() {
        let result = exact.unfold(Patience::Endless, reader, budget);
        return Ok(exact.answer(result, reader, options));
    }
    let arrays = readings.has_arrays();
    let first = match arrays {
        true => exact.unfold(Patience::Brief, reader, &share(3, 5)),
        // The other engines have invariants to show.
        false if options.explain || options.illustrate => Err(Undecided::GaveUp(GiveUp::Exhausted)),
        false => exact.unfold(Patience::Glance, reader, &share(1, 4)),
    };
    // A run that has used up its time once would only do so again.
    let again = match &first {
        Ok(_) | Err(Undecided::Depends) => return Ok(exact.answer(first, reader, options)),
        Err(Undecided::GaveUp(reason)) => *reason == GiveUp::Exhausted,
    };
    let fifths = match (again, arrays) {
        (false, _) => 5,
        (true, false) => 4,
        (true, true) => 2,
    };
    let blind = build(Reading::Blind, reader).map(|mut own| {
        let result = own.solve(None, reader, &share(fifths, 5));
        (own, result)
    });
    let last = match &blind {
        Ok((_, Ok(_))) => None,
        _ if again => Some(exact.unfold(Patience::Endless, reader, budget)),
        _ => Some(first),
    };
    Ok(match (last, blind) {
        (Some(result @ (Ok(_) | Err(Undecided::Depends))), _) => {
            exact.answer(result, reader, options)
        }
        (Some(result), _) if arrays => exact.answer(result, reader, options),
        (_, blind) => blind.map(|(own, result)| own.answer(result, reader, options))?,
    })
}

/// The systems of one reading. What is not modelled is chosen against `holds` in the first, and
/// against `fails` in the second.
struct Stances {
    proving: Problem,
    /// It is made when it is needed.
    refuting: Option<Problem>,
}

enum Undecided {
    GaveUp(GiveUp),
    /// Each system is decided, and for the verdict that it cannot show.
    Depends,
}

impl Stances {
    fn solve(
        &mut self,
        only: Option<Engine>,
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<Proof, Undecided> {
        let halves = if self.proving.has_unknowns() { 1 } else { 2 };
        let first = solve(self.proving.system(), only, &budget.at_most(budget.left() * halves / 2));
        self.decide(first, |own| solve(own.system(), only, budget), reader, budget)
    }

    fn unfold(
        &mut self,
        patience: Patience,
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<Proof, Undecided> {
        let attempt = |own: &Problem| solve_by_unfolding(own.system(), patience, budget);
        match attempt(&self.proving) {
            // A play that is lost in the second system is lost in the first as well.
            Outcome { result: Err(reason), warnings } => {
                warnings.into_iter().for_each(|warning| reader.warn(warning));
                Err(Undecided::GaveUp(reason))
            }
            first => self.decide(first, attempt, reader, budget),
        }
    }

    fn decide(
        &mut self,
        first: Outcome,
        attempt: impl FnOnce(&Problem) -> Outcome,
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<Proof, Undecided> {
        let proves = |result: &Result<Proof, GiveUp>, side| {
            result.as_ref().is_ok_and(|proof| proof.grounds.side() == side)
        };
        first.warnings.into_iter().for_each(|warning| reader.warn(warning));
        if proves(&first.result, Side::Problem) || !self.proving.has_unknowns() {
            return first.result.map_err(Undecided::GaveUp);
        }
        budget.activity.begin(Stage::Translating);
        let second = attempt(
            self.refuting.get_or_insert_with(|| self.proving.for_refuting(&reader.sources)),
        );
        second.warnings.into_iter().for_each(|warning| reader.warn(warning));
        match (first.result, second.result) {
            (_, result) if proves(&result, Side::Dual) => result.map_err(Undecided::GaveUp),
            (Ok(_), Ok(_)) => Err(Undecided::Depends),
            (Err(reason), _) | (_, Err(reason)) => Err(Undecided::GaveUp(reason)),
        }
    }

    fn answer(
        self,
        result: Result<Proof, Undecided>,
        reader: &mut Reader,
        options: &Options,
    ) -> Answer {
        let (question, sources) = (self.proving.question(), &reader.sources);
        let cause = || {
            let (span, what) = question.and_then(Question::first_unknown)?;
            Some(format!("{what}, such as at {}", sources.place(span)))
        };
        let reason = match result {
            Ok(proof) if proof.grounds.side() == Side::Problem => return Ok((proof, self.proving)),
            Ok(proof) => {
                let shown = !options.no_trace && matches!(proof.grounds, Grounds::Measure(_));
                if let Some(cause) = cause().filter(|_| shown) {
                    reader.warn(format!("the run shows one case of what is not modelled: {cause}"));
                }
                return Ok((proof, self.refuting.unwrap_or(self.proving)));
            }
            Err(Undecided::Depends) => {
                format!(
                    "the verdict depends on what is not modelled: {}",
                    cause().unwrap_or_default()
                )
            }
            Err(Undecided::GaveUp(reason)) => match cause() {
                Some(cause) => format!("{reason}; some values are not modelled: {cause}"),
                None => reason.to_string(),
            },
        };
        let system = self.proving.system();
        if system.bodies().all(Formula::is_linear) || system.has_arrays() {
            return Err(reason);
        }
        let span = question.and_then(|question| question.program.first_non_linear());
        let place = span.map(|span| format!(", such as that at {}", sources.place(span)));
        let place = place.unwrap_or_default();
        Err(format!("{reason}; only some facts are known of non-linear operations{place}"))
    }
}
