//! What goes with a verdict on a program: its trace, or the warning that it is vacuous.

use std::time::Duration;

use muprove_backend::activity::Stage;
use muprove_backend::certificate::{Certificate, Side};
use muprove_backend::{Budget, Player, isolated, surmise};
use muprove_ir::Sources;
use muprove_temporal::trace::{NoTrace, Proof, Trace, has_witness, recursive_trace, traces};

use crate::Reader;
use crate::problem::Question;
use crate::route::Route;
use crate::trace::Runs;

/// How long a `holds` waits to learn whether it is vacuous.
const VACUITY_LIMIT: Duration = Duration::from_secs(1);
/// How long a verdict waits for its trace.
const TRACE_LIMIT: Duration = Duration::from_secs(20);

pub const VACUOUS: &str =
    "the verdict is vacuous: the program has no initial state with an undiscarded run";

pub struct Proved<'a> {
    pub question: &'a Question,
    pub certificate: &'a Certificate,
}

/// The property `false` of a program, and its refutation, which leads to an initial state.
type Start = (Route, Certificate);

impl Proved<'_> {
    /// The runs that show the verdict, if they are `wanted` and any can.
    pub fn evidence(&self, reader: &mut Reader, wanted: bool, budget: &Budget) -> Option<Runs> {
        let mut start = None;
        if self.certificate.side == Side::Problem {
            budget.activity.begin(Stage::Vacuity);
            let found = self.falsity(&reader.sources, &budget.at_most(VACUITY_LIMIT))?;
            if found.1.side == Side::Problem {
                reader.warn(VACUOUS);
            }
            let existential = matches!(&self.question.route, Route::Steps(_, translation) if has_witness(&translation.modal));
            start = Some((found.1.side == Side::Dual && existential).then_some(found)?);
        }
        budget.activity.begin(Stage::Tracing);
        let search =
            || self.traces(start.as_ref(), &reader.sources).map_err(|reason| reason.to_string());
        match wanted
            .then(|| isolated(&budget.at_most(TRACE_LIMIT), search))?
            .unwrap_or_else(|reason| Err(reason.to_string()))
        {
            Ok(traces) => Runs::new(self.certificate.side.into(), traces),
            Err(reason) => {
                reader.warn(format!("the verdict is proved, but there is no trace: {reason}"));
                None
            }
        }
    }

    /// Decides the property `false`, which holds only of a program without a run.
    fn falsity(&self, sources: &Sources, budget: &Budget) -> Option<Start> {
        let Question { program, route, .. } = self.question;
        let route = route.vacuity(program, || route.graph().cloned(), sources)?;
        let certificate = surmise(route.system(), &budget.aside())?;
        Some((route, certificate))
    }

    fn traces(&self, start: Option<&Start>, sources: &Sources) -> Result<Vec<Trace>, NoTrace> {
        let Question { program, route, .. } = self.question;
        let player = Player::new(route.system(), self.certificate);
        let (graph, proof) = match route {
            Route::Summaries(summaries) => {
                return Ok(vec![recursive_trace(program, sources, summaries, &player)?]);
            }
            Route::Steps(graph, translation) => (graph, Proof { translation, strategy: &player }),
        };
        match start {
            Some((Route::Steps(_, translation), refutation)) => {
                let strategy = &Player::new(&translation.system, refutation);
                traces(program, graph, sources, Proof { translation, strategy }, proof)
            }
            _ => traces(program, graph, sources, proof, proof),
        }
    }
}
