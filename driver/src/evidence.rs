//! What goes with a verdict on a program: its trace, or the warning that it is vacuous.

use std::time::Duration;

use muprove_backend::activity::Stage;
use muprove_backend::certificate::{Certificate, Grounds, Side};
use muprove_backend::{
    Budget, Patience, Player, isolated, sample, sample_table, solve_by_unfolding, surmise,
};
use muprove_evidence::run::{
    NoTrace, Proof, Subject, has_witness, played_trace, recursive_trace, traces,
};
use muprove_evidence::trace::Trace;
use muprove_ir::strategy::Play;
use muprove_ir::{Sources, System};
use muprove_temporal::modal::{Proposition, Shape};

use crate::Reader;
use crate::problem::{Problem, Question};
use crate::readings::{Reading, Readings};
use crate::route::Route;
use muprove_evidence::show::Runs;

/// How long a `holds` waits to learn whether it is vacuous.
const VACUITY_LIMIT: Duration = Duration::from_secs(1);
/// How long a verdict waits for its trace.
const TRACE_LIMIT: Duration = Duration::from_secs(20);

/// How long a proof on values waits for a proof whose trace can explain the subformulas.
const REPROVING_LIMIT: Duration = Duration::from_secs(2);

pub const VACUOUS: &str =
    "the verdict is vacuous: the program has no initial state with an undiscarded run";

/// The runs that show the verdict, if they are `wanted` and any can.
pub fn evidence(
    question: &Question,
    grounds: &Grounds,
    reader: &mut Reader,
    wanted: bool,
    budget: &Budget,
) -> Option<Runs> {
    if let Grounds::Measure(certificate) = grounds {
        return Proved { question, certificate }.evidence(reader, wanted, budget);
    }
    let holds = grounds.side() == Side::Problem;
    let (witnessed, noted) = match &question.route {
        Route::Steps(_, translation) => {
            let mut parts = translation.modal.parts.iter();
            let noted = parts.any(|own| match &own.shape {
                Shape::Literal(own, _) => {
                    !matches!(own, Proposition::Failed(_) | Proposition::Terminated)
                }
                _ => false,
            });
            (has_witness(&translation.modal), noted)
        }
        Route::Summaries(_) => (false, true),
    };
    // On bits, a second proof is unlikely and the search for its trace is slow.
    if wanted && !holds && question.route.system().has_bits() {
        budget.activity.begin(Stage::Tracing);
        let search = || played(question, grounds, &reader.sources).ok();
        if let Ok(Some(traces)) = isolated(&budget.at_most(TRACE_LIMIT), search) {
            return Runs::new(false, traces);
        }
    }
    let reproves = if holds { witnessed } else { noted || matches!(grounds, Grounds::Table(_)) };
    if wanted && question.reading == Reading::Blind && reproves {
        budget.activity.begin(Stage::Tracing);
        let found = again(question.route.system(), budget);
        if let Some(certificate) = found.as_ref().filter(|own| own.side == grounds.side()) {
            return Proved { question, certificate }.evidence(reader, wanted, budget);
        }
    }
    if !holds {
        return wanted.then(|| {
            shown(Side::Dual, |sources| played(question, grounds, sources), reader, budget)
        })?;
    }
    budget.activity.begin(Stage::Vacuity);
    if unfolds_to_nothing(question, &reader.sources, budget) {
        reader.warn(VACUOUS);
    } else if wanted && witnessed {
        reader.warn(
            "the verdict is proved, but there is no trace: a proof on values gives no witness",
        );
    }
    None
}

/// For a `holds` on the exact reading that a run can show, a proof on the blind one, which gives that run.
pub fn blind_witness(
    readings: &Readings,
    proved: &Problem,
    reader: &Reader,
    budget: &Budget,
) -> Option<(Problem, Grounds)> {
    let Route::Steps(_, translation) = &proved.question()?.route else { return None };
    (proved.reading() == Reading::Exact && has_witness(&translation.modal)).then_some(())?;
    let blind = readings.problem(Reading::Blind, &reader.sources).ok()?;
    let proof = again(blind.system(), budget)?;
    (proof.side == Side::Problem).then_some((blind, Grounds::Measure(proof)))
}

/// A progress measure, if one is soon found.
fn again(system: &System, budget: &Budget) -> Option<Certificate> {
    surmise(system, &budget.aside().at_most(REPROVING_LIMIT))
}

fn played(
    question: &Question,
    grounds: &Grounds,
    sources: &Sources,
) -> Result<Vec<Trace>, NoTrace> {
    let Question { original, program, route: Route::Steps(graph, translation), responses, .. } =
        question
    else {
        return Err(NoTrace::Lost);
    };
    // The blind reading has inputs that the original has not.
    let original = if question.reading == Reading::Blind { program } else { original };
    let follow = |play: Option<Play>| {
        let subject = Subject { program: original, sources, responses };
        played_trace(subject, program, graph, translation, &play.ok_or(NoTrace::Lost)?)
    };
    let trace = match grounds {
        Grounds::Unfolding(unfolding) => follow(sample(&translation.system, unfolding)),
        Grounds::Table(table) => follow(sample_table(&translation.system, table, false))
            .or_else(|_| follow(sample_table(&translation.system, table, true))),
        Grounds::Measure(_) => Err(NoTrace::Lost),
    };
    Ok(vec![trace?])
}

/// Whether the program is soon found to have no undiscarded run.
fn unfolds_to_nothing(
    Question { program, route, .. }: &Question,
    sources: &Sources,
    budget: &Budget,
) -> bool {
    let mut transitions =
        route.graph().into_iter().flat_map(|own| &own.places).flat_map(|own| &own.transitions);
    (route.graph().is_none() || transitions.any(|own| own.may_discard || own.block.is_some()))
        && !route.graph().is_some_and(|own| own.shows_a_run(program))
        && route.vacuity(program, route.graph(), sources).is_some_and(|own| {
            let budget = budget.aside().at_most(VACUITY_LIMIT);
            let outcome = solve_by_unfolding(own.system(), Patience::Long, &budget);
            outcome.result.is_ok_and(|proof| proof.grounds.side() == Side::Problem)
        })
}

/// The traces that `find` gives in a child process, or a warning.
fn shown(
    side: Side,
    find: impl FnOnce(&Sources) -> Result<Vec<Trace>, NoTrace>,
    reader: &mut Reader,
    budget: &Budget,
) -> Option<Runs> {
    budget.activity.begin(Stage::Tracing);
    let search = || find(&reader.sources).map_err(|reason| reason.to_string());
    match isolated(&budget.at_most(TRACE_LIMIT), search)
        .unwrap_or_else(|reason| Err(reason.to_string()))
    {
        Ok(traces) => Runs::new(side == Side::Problem, traces),
        Err(reason) => {
            reader.warn(format!("the verdict is proved, but there is no trace: {reason}"));
            None
        }
    }
}

struct Proved<'a> {
    question: &'a Question,
    certificate: &'a Certificate,
}

/// The property `false` of a program, and its refutation, which leads to an initial state.
type Start = (Route, Certificate);

impl Proved<'_> {
    fn evidence(&self, reader: &mut Reader, wanted: bool, budget: &Budget) -> Option<Runs> {
        let mut start = None;
        if self.certificate.side == Side::Problem {
            budget.activity.begin(Stage::Vacuity);
            let Question { program, route, .. } = self.question;
            let existential =
                matches!(route, Route::Steps(_, translation) if has_witness(&translation.modal));
            if !existential && route.graph().is_some_and(|own| own.shows_a_run(program)) {
                return None;
            }
            let found = self.falsity(&reader.sources, &budget.at_most(VACUITY_LIMIT))?;
            if found.1.side == Side::Problem {
                reader.warn(VACUOUS);
            }
            start = Some((found.1.side == Side::Dual && existential).then_some(found)?);
        }
        let find = |sources: &Sources| self.traces(start.as_ref(), sources);
        wanted.then(|| shown(self.certificate.side, find, reader, budget))?
    }

    /// Decides the property `false`, which holds only of a program without a run.
    fn falsity(&self, sources: &Sources, budget: &Budget) -> Option<Start> {
        let Question { program, route, .. } = self.question;
        let route = route.vacuity(program, route.graph(), sources)?;
        let certificate = surmise(route.system(), &budget.aside())?;
        Some((route, certificate))
    }

    fn traces(&self, start: Option<&Start>, sources: &Sources) -> Result<Vec<Trace>, NoTrace> {
        let Question { program, route, responses, .. } = self.question;
        let subject = Subject { program, sources, responses };
        let player = Player::new(route.system(), self.certificate);
        let (graph, proof) = match route {
            Route::Summaries(summaries) => {
                return Ok(vec![recursive_trace(subject, summaries, &player)?]);
            }
            Route::Steps(graph, translation) => (graph, Proof { translation, strategy: &player }),
        };
        match start {
            Some((Route::Steps(_, translation), refutation)) => {
                let strategy = &Player::new(&translation.system, refutation);
                traces(subject, graph, Proof { translation, strategy }, proof)
            }
            _ => traces(subject, graph, proof, proof),
        }
    }
}
