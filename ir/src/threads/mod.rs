//! Turns a program with threads and interrupt handlers into a sequential one with a scheduler.
//!
//! Each *actor* has its calls expanded (`code`) and its constants put in (`specialise`). A *location* is
//! where it rests between two steps. `locations` finds where it is blocked, and where the others need
//! not get a turn. `weave` joins the actors.

mod code;
mod guards;
mod locations;
mod settled;
mod specialise;
mod uses;
mod walk;
mod weave;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use crate::program::NodeId;
use crate::{Diagnostic, Formula, Program, Span, Substitution, Term, Var};
use weave::Plan;

crate::index_type! {
    /// A position in [`Threads::actors`].
    ActorId
}

/// What a program has beside its own thread. No two actors run the same function.
#[derive(Clone, Debug)]
pub struct Threads {
    pub actors: Vec<Actor>,
    /// What happens at some of the program's jumps.
    pub marks: HashMap<NodeId, Mark>,
    pub scheduler: Scheduler,
    /// In a property, it is 1 in a deadlock and 0 elsewhere.
    pub deadlocked: Var,
    /// It says that a wait is not modelled.
    pub unsure: Var,
}

#[derive(Clone, Debug)]
pub struct Actor {
    pub name: String,
    pub entry: NodeId,
    /// A handler is there from the start, and no fairness makes it run.
    pub handler: bool,
}

#[derive(Clone, Debug)]
pub enum Mark {
    /// The step that comes here can be taken only if the condition holds.
    Await(Formula),
    /// Starts a later actor, once, and gives some of its variables their values.
    Start(ActorId, Vec<(Var, Term)>),
    /// No other actor gets a turn between these two.
    Enter,
    Leave,
    /// The actor has ended with the step before.
    Quit,
}

/// Which runs count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scheduler {
    /// A thread that stays able to step does so.
    #[default]
    Weak,
    /// A thread that is able infinitely often steps infinitely often.
    Strong,
    Any,
}

/// What a property can tell of a run.
#[derive(Clone, Debug)]
pub struct Sight {
    pub observed: BTreeSet<Var>,
    /// Whether it can tell a step that changes none of those.
    pub counts_steps: bool,
    /// Whether it can tell when a choice is made.
    pub branches: bool,
}

/// How a sequential program stands for the actors.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub names: Vec<String>,
    /// For each node, unless it is the scheduler's.
    pub runners: Vec<Option<Runner>>,
    pub waits: Vec<Wait>,
    /// Where some actor is at each label.
    pub labels: BTreeMap<String, Formula>,
    pub deadlocked: Formula,
    pub fairness: Fairness,
    /// Whether it has a load outside the assignments that [`Program::blind`] can leave out.
    pub reads_memory: bool,
    plan: Arc<Plan>,
}

/// The actor that runs a node, and its unfinished calls of the user's functions, the outermost aside.
#[derive(Clone, Debug)]
pub struct Runner {
    pub actor: ActorId,
    pub calls: Arc<[Span]>,
}

/// Where the condition holds, an actor is blocked at a place in the source.
#[derive(Clone, Debug)]
pub struct Wait {
    pub actor: ActorId,
    pub span: Option<Span>,
    pub condition: Formula,
}

/// What a run that does not end must do to count.
#[derive(Clone, Debug, Default)]
pub struct Fairness {
    /// Each second formula holds infinitely often, if the first one does or there is none.
    pub constraints: Vec<(Option<Formula>, Formula)>,
    /// A run in which this holds from some point on need not: it stays in code that is not interleaved.
    pub excused: Option<Formula>,
    /// Whether every way to begin a run has a fair way on, as it has without assumptions.
    pub always_possible: bool,
}

impl ActorId {
    pub const MAIN: ActorId = ActorId(0);
}

impl Schedule {
    /// A condition of a property, in terms of the sequential program.
    pub fn resolve(&self, condition: &Formula) -> Formula {
        let value = Term::indicator(self.deadlocked.clone());
        Substitution::one(condition, self.plan.threads.deadlocked, &value)
    }
}

impl Program {
    /// The sequential program with the same runs, as far as a property with that `sight` can tell. It
    /// keeps each actor's location in a variable.
    pub fn interleaved(mut self, sight: Option<&Sight>) -> Result<Program, Diagnostic> {
        let Some(threads) = self.threads.take() else { return Ok(self) };
        Ok(weave::by_variables(&Arc::new(Plan::of(self, threads, sight)?)))
    }

    /// The same interleaved program with nodes for each combination of locations, if those are few.
    pub fn by_locations(&self) -> Option<Program> {
        weave::by_locations(&self.schedule.as_ref()?.plan)
    }
}
