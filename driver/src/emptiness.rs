//! Warns of a `holds` that a part of the property has no share in, by deciding its mutants.

use std::time::{Duration, Instant};

use muprove_backend::activity::Stage;
use muprove_backend::certificate::Side;
use muprove_backend::{Budget, Engine, isolated, solve_on_values};
use muprove_frontend::{Input, Lowered};
use muprove_ir::{Diagnostic, Sources, Span};
use muprove_temporal::mutants::{Kind, Mutant};

use crate::readings::{Reading, Readings};
use crate::search::search;
use crate::verify::Options;
use crate::{Property, Reader, Task};

/// The mutants get one part in so many of the verdict's time.
const PARTS: u32 = 5;
/// No proof takes less than a few processes, so they get at least this long.
const LEAST_TIME: Duration = Duration::from_millis(40);
/// Those that would show that nothing at all is asked for may go on until then.
const LEAST_FOR_WHOLE: Duration = Duration::from_millis(300);
/// A program with more nodes gets neither of these.
const SMALL_PROGRAM: u32 = 1000;
/// A mutant of such a program is not begun with less time than this for each node.
const PER_NODE: Duration = Duration::from_micros(50);
/// How long the states are listed at least, before the engines that need a solver start.
const LEAST_LISTING: Duration = Duration::from_millis(20);

/// What it takes to find out whether a `holds` is empty.
pub struct Doubts {
    task: Task,
    lowered: Box<Lowered>,
    mutants: Vec<Mutant>,
    /// How long the verdict has taken, and how long it had left.
    taken: Duration,
    left: Duration,
}

impl Doubts {
    /// `None` if the property has no mutants.
    pub(crate) fn new(
        reader: &mut Reader,
        task: &Task,
        readings: Readings,
        taken: Duration,
        budget: &Budget,
    ) -> Option<Doubts> {
        let mutants = Some(std::mem::take(&mut reader.mutants)).filter(|own| !own.is_empty())?;
        let task = Task { own: None, ..task.again(reader) };
        Some(Doubts { task, lowered: readings.lowered()?, mutants, taken, left: budget.left() })
    }

    /// The `sources` are those that the verdict has read.
    pub(crate) fn warnings(self, sources: &Sources, budget: &Budget) -> Vec<Diagnostic> {
        let Doubts { task, lowered, mutants, taken, left } = self;
        let nodes = lowered.program.nodes.len() as u32;
        let small = nodes <= SMALL_PROGRAM;
        let (start, share, mut lowered) = (Instant::now(), taken / PARTS, Some(lowered));
        let (mut warnings, mut idle) = (Vec::new(), Vec::<Span>::new());
        // When the mutants began that are not of the whole. They come last.
        let mut lesser = None;
        budget.activity.begin(Stage::Vacuity);
        for Mutant { logic, text, kind, warning } in mutants {
            let mut task = Task { property: Some(Property::Formula(logic, text)), ..task.clone() };
            let (due, least) = match kind {
                Kind::Conclusion(part) | Kind::Atom(part)
                    if idle.iter().any(|own| own.start <= part.start && part.end <= own.end) =>
                {
                    continue;
                }
                Kind::Conclusion(_) | Kind::Unfair => (Side::Problem, LEAST_FOR_WHOLE),
                Kind::Atom(_) => (Side::Problem, LEAST_TIME),
                Kind::Stranded => {
                    task.fairness.clear();
                    (Side::Dual, LEAST_TIME)
                }
            };
            let since =
                if least == LEAST_TIME { *lesser.get_or_insert_with(Instant::now) } else { start };
            let least = if small { least } else { Duration::ZERO };
            let end = (start + share).max(since + least).min(start + left / 2);
            let allowed = end.saturating_duration_since(Instant::now());
            if allowed.is_zero() || !small && allowed < PER_NODE * nodes {
                break;
            }
            let (budget, listing) = (budget.aside().at_most(allowed), LEAST_LISTING.max(share / 2));
            // A child process can be stopped while it translates, too. It takes its own copy of the program.
            let decide = || {
                // Threads are interleaved for the property, which need not tell when a choice is made.
                let fits = |own: &Lowered| due == Side::Problem || own.program.schedule.is_none();
                let known = lowered.take().filter(|own| fits(own)).map(|own| (own, sources));
                proved(&task, known, listing, &budget)
            };
            if isolated(&budget, decide) == Ok(Some(due)) {
                let premise = warning.span;
                warnings.push(warning);
                match kind {
                    Kind::Conclusion(part) | Kind::Atom(part) => {
                        idle.extend([part].into_iter().chain(premise))
                    }
                    Kind::Unfair | Kind::Stranded => break,
                }
            }
        }
        warnings
    }
}

/// The task's file is read unless it is `known`. Most mutants are soon refuted by `listing` states.
fn proved(
    task: &Task,
    known: Option<(Box<Lowered>, &Sources)>,
    listing: Duration,
    budget: &Budget,
) -> Option<Side> {
    let mut reader = Reader::default();
    let input = match known {
        Some((lowered, sources)) => {
            reader.sources = sources.clone();
            Input::Program(lowered)
        }
        None => reader.input(task).ok()?,
    };
    let readings = reader.readings(input, task, &budget.activity).ok()?;
    if let Ok(problem) = readings.problem(Reading::Exact, &reader.sources)
        && let brief = budget.at_most(listing)
        && let Ok(proof) = solve_on_values(problem.system(), Some(Engine::Explicit), &brief).result
    {
        let side = proof.grounds.side();
        return (side == Side::Problem || !problem.has_unknowns()).then_some(side);
    }
    let options = Options { no_trace: true, ..Options::default() };
    let (proof, _) = search(&readings, &mut reader, &options, budget).ok()?.ok()?;
    Some(proof.grounds.side())
}
