//! Which engines race on a system, in what order and with what shares, by the system's features.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::time::Duration;

use muprove_ir::{Factor, Formula, Operator, System};

use crate::Engine;
use crate::attempt::Attempt;
use crate::certificate::{Certificate, Side};
use crate::check::check;
use crate::engines::abstraction::{self, Places};
use crate::engines::recur::drift;
use crate::engines::unfold::{self, Patience};
use crate::engines::{algebra, bmc, concrete, explicit, induct, iterate, mu2chc, rank, recur};
use crate::horn::has_least_cycle;
use crate::simplify::Simplified;

/// A system of more than this size is slow to simplify, so `abstract` first tries it as it is.
const LARGE_SYSTEM: usize = 3000;

/// From this size on, `unfold` first looks whether the system has next to no choices.
const MEDIUM_SYSTEM: usize = 400;

/// A condition of this size on inputs is a transition relation.
const LARGE_CONDITION: usize = 80;

/// How long the engines on values try a system with bits before it is simplified.
const FIRST_TRY: Duration = Duration::from_millis(35);

/// How long the engines on values wait for the first race, on a system with memory or bits.
const BEFORE_VALUES: Duration = Duration::from_secs(1);

/// How many times the usual share an engine gets where the others have little chance, and an engine
/// on values where they have every chance.
const MAIN_WEIGHT: f64 = 6.0;
const SPARE_WEIGHT: f64 = 0.15;

/// The share of an attempt on the system without wraps.
const GUESSING_WEIGHT: f64 = 2.0;

/// The share of `concrete` where only the engines on values race.
const RUNS_WEIGHT: f64 = 0.5;

/// The first attempt of `rank` finds most of the proofs that take long.
const RANKING_WEIGHT: f64 = 1.5;

/// On narrow bits `explicit` has a core nearly all the time.
const STATES_WEIGHT: f64 = 24.0;

/// On bits `explicit` keeps its core for so many turns, while the others have their first ones.
const HEAD_START: u32 = 10;

/// The system that the engines on values work on in a race, which is never a simplified one.
#[derive(Clone, Copy)]
pub enum Unfolds<'a> {
    Given(&'a System),
    Exact(&'a System, Need),
}

/// What an exact system is good for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// It alone knows the contents of memory.
    Contents,

    /// It knows all of them, and the other system those of a few cells.
    Rival,
    /// It says the same as the other one.
    Shortcut,
}

pub struct Lineup<'a> {
    given: &'a System,
    only: Option<Engine>,
    unfolds: Option<Unfolds<'a>>,
    /// The system of `unfolds`, if it has bits.
    bits: Option<&'a System>,
    /// Whether a proof will do that claims no more than the states of one run.
    rays: bool,
    cores: NonZeroUsize,
    size: usize,
    relation: OnceCell<bool>,
    helpful: OnceCell<bool>,
}

impl<'a> Unfolds<'a> {
    fn system(self) -> &'a System {
        let (Unfolds::Given(system) | Unfolds::Exact(system, _)) = self;
        system
    }
}

impl<'a> Lineup<'a> {
    pub fn new(
        given: &'a System,
        only: Option<Engine>,
        unfolds: Option<Unfolds<'a>>,
        rays: bool,
        cores: NonZeroUsize,
    ) -> Lineup<'a> {
        Lineup {
            given,
            only,
            unfolds,
            rays,
            cores,
            size: size(given),
            relation: OnceCell::new(),
            helpful: OnceCell::new(),
            bits: unfolds.map(Unfolds::system).filter(|own| own.has_bits() || has_rings(own)),
        }
    }

    /// The races before the system is simplified, each with its time limit.
    pub fn openings(&self) -> impl Iterator<Item = (Vec<Attempt<'a>>, Duration)> + use<'a> {
        let (size, mut first) = (self.size, Vec::new());
        if matches!(self.unfolds, Some(Unfolds::Given(_))) && size > MEDIUM_SYSTEM {
            let patience = if size > LARGE_SYSTEM { Patience::Brief } else { Patience::Glance };
            first.push(unfold::attempt(self.given, patience));
        }
        if self.only.is_none_or(|engine| engine == Engine::Abstract) && size > LARGE_SYSTEM {
            first.push(abstraction::attempt(self.given, Places::CutPoints));
            if let Some(Unfolds::Exact(exact, _)) = self.unfolds {
                first.push(unfold::attempt(exact, Patience::Brief));
            }
        }
        if self.only.is_none_or(|engine| engine == Engine::Recur) && self.has_relation() {
            first.extend(
                self.drifting().map(|own| {
                    Attempt { lasting: true, ..own }.weighing(MAIN_WEIGHT * MAIN_WEIGHT)
                }),
            );
        }
        if let Some(helping) = (size > LARGE_SYSTEM).then(|| self.helping()).flatten() {
            first.push(helping);
            first.extend(
                self.unfolds.map(|own| concrete::attempt(own.system(), concrete::Extent::Some)),
            );
        }
        let runs = |own| concrete::attempt(own, concrete::Extent::Few);
        let mut second = Vec::new();
        match (self.bits, self.unfolds) {
            (Some(own), _) if size > LARGE_SYSTEM => first.extend([
                runs(own),
                explicit::attempt(own, explicit::Extent::Few, NonZeroUsize::MIN),
            ]),
            (Some(own), unfolds) => {
                let states = Attempt { lasting: true, ..self.states(own) };
                second.extend([states, runs(own)]);
                // On an exact system the driver has let `unfold` have a look.
                second.extend(
                    matches!(unfolds, Some(Unfolds::Given(_)))
                        .then(|| unfold::attempt(own, Patience::Brief)),
                );
            }
            (None, Some(own)) if (MEDIUM_SYSTEM..=LARGE_SYSTEM).contains(&size) => {
                first.push(runs(own.system()))
            }
            (None, _) => {}
        }
        let contents =
            matches!(self.unfolds, Some(Unfolds::Exact(_, Need::Contents | Need::Rival)));
        let bits = self.bits.is_some() && (size <= LARGE_SYSTEM || self.helping().is_none());
        let limit = if contents || bits { BEFORE_VALUES } else { Duration::MAX };
        [(first, limit), (second, FIRST_TRY)].into_iter().filter(|own| !own.0.is_empty())
    }

    /// The engines that can deal with arrays, on the given system.
    pub fn on_values(&self) -> Vec<Attempt<'a>> {
        self.chosen(vec![
            unfold::attempt(self.given, Patience::Endless),
            explicit::attempt(self.given, explicit::Extent::All, self.cores),
            concrete::attempt(self.given, concrete::Extent::Many).weighing(RUNS_WEIGHT),
        ])
    }

    /// The attempts in the order of their first turns: those that are often quick come first.
    pub fn main<'b>(
        &self,
        simplified: &'b Simplified,
        guess: Option<&'b Simplified>,
    ) -> Vec<Attempt<'b>>
    where
        'a: 'b,
    {
        let system = &simplified.system;
        let ([early, late], mut mu2chc) =
            (rank::attempts(system), mu2chc::attempts(system).into_iter());
        // Spacer counts through the indices of an array, where `iterate` leaps over them.
        let cells = matches!(self.unfolds, Some(Unfolds::Exact(_, Need::Rival)));
        let (leaping, ranking) = match (cells, has_least_cycle(system)) {
            (false, _) => (1.0, RANKING_WEIGHT),
            (true, false) => (MAIN_WEIGHT, RANKING_WEIGHT),
            (true, true) => (1.0, MAIN_WEIGHT),
        };
        let mut usual =
            vec![iterate::attempt(system, self.only.is_none() && !cells).weighing(leaping)];
        usual.extend(induct::attempts(system));
        usual.extend(mu2chc.next());
        usual.extend(early.into_iter().map(|own| own.weighing(ranking)));
        usual.extend(bmc::attempts(system));

        usual.extend(mu2chc.next());
        usual.extend(recur::attempts(system));
        let carried = |own: Attempt<'b>| own.amended(|found| Some(simplified.carry_back(found)));
        let (leading, spare) =
            self.beside(system).into_iter().partition::<Vec<_>, _>(|own| own.weight > 1.0);
        let mut attempts = vec![carried(abstraction::attempt(system, Places::All))];
        attempts.extend(algebra::attempt(system).map(|own| own.weighing(MAIN_WEIGHT / 2.0)));
        attempts.extend((self.size <= LARGE_SYSTEM).then(|| self.helping()).flatten());
        attempts.extend(leading);
        attempts.extend(guess.into_iter().flat_map(|own| self.guessing(own)));
        attempts.extend(usual.into_iter().map(carried));
        attempts.extend(
            self.drifting().filter(|_| !self.has_relation()).map(|own| own.weighing(SPARE_WEIGHT)),
        );
        attempts.extend(spare);
        attempts.extend(late.into_iter().chain(mu2chc).map(carried));
        self.chosen(attempts)
    }

    /// Simplification would hide which parameters are the same variable.
    fn helping(&self) -> Option<Attempt<'a>> {
        let wanted = self.only.is_none_or(|engine| engine == Engine::Rank);
        (wanted && *self.helpful.get_or_init(|| rank::helpful::suits(self.given)))
            .then(|| rank::helpful::attempt(self.given).weighing(MAIN_WEIGHT))
    }

    fn drifting(&self) -> Option<Attempt<'a>> {
        (self.rays && has_least_cycle(self.given)).then(|| drift::attempt(self.given))
    }

    /// The attempts on a system that says also that nothing wraps. It may be refuted by a harmless wrap.
    fn guessing<'b>(&self, guess: &'b Simplified) -> Vec<Attempt<'b>>
    where
        'a: 'b,
    {
        let (given, system) = (self.given, &guess.system);
        let ([early, _], mut mu2chc) =
            (rank::attempts(system), mu2chc::attempts(system).into_iter());
        let mut attempts = vec![iterate::attempt(system, false)];
        attempts.extend(early);
        attempts.extend(mu2chc.by_ref().take(2));
        let usable =
            move |own: &Certificate| own.side == Side::Problem || check(given, own).is_ok();
        let amended = |own: Attempt<'b>| {
            let name = format!("{} without wraps", own.name);
            Attempt { name, ..own }
                .weighing(GUESSING_WEIGHT)
                .amended(move |found| Some(guess.carry_back(found)).filter(usable))
        };
        attempts.into_iter().map(amended).collect()
    }

    /// The engines on values that start in the main race.
    fn beside(&self, simplified: &System) -> Vec<Attempt<'a>> {
        let Some(unfolds) = self.unfolds else { return Vec::new() };
        let (own, contents) =
            (unfolds.system(), matches!(unfolds, Unfolds::Exact(_, Need::Contents | Need::Rival)));
        let narrow = self.bits.is_some_and(has_narrow);
        let mut attempts = Vec::from_iter(match self.bits {
            Some(_) => (self.size > LARGE_SYSTEM).then(|| self.states(own)),
            None => Some(
                explicit::attempt(own, explicit::Extent::Many, NonZeroUsize::MIN)
                    .weighing(SPARE_WEIGHT),
            ),
        });
        // The first turns on a larger system are long, so a second one comes late.
        let head_start = if size(simplified) > MEDIUM_SYSTEM { HEAD_START / 2 } else { 2 };
        let plays = unfold::attempt(own, if contents { Patience::Endless } else { Patience::Long });
        attempts.push(match (contents, narrow, self.bits) {
            (true, ..) => plays.weighing(MAIN_WEIGHT),
            (false, true, _) => Attempt { head_start, ..plays }.weighing(MAIN_WEIGHT / 2.0),
            (false, false, Some(_)) => plays,
            (false, false, None) => plays.weighing(SPARE_WEIGHT),
        });
        let runs = concrete::attempt(own, concrete::Extent::Many);
        attempts.push(runs.weighing(if narrow || contents || self.helping().is_some() {
            1.0
        } else {
            SPARE_WEIGHT
        }));
        attempts
    }

    fn chosen<'b>(&self, mut attempts: Vec<Attempt<'b>>) -> Vec<Attempt<'b>> {
        attempts.retain(|attempt| self.only.is_none_or(|engine| attempt.engine == engine));
        attempts
    }

    /// The attempt of `explicit` on a system with bits.
    fn states(&self, system: &'a System) -> Attempt<'a> {
        match has_narrow(system) {
            true => Attempt {
                head_start: HEAD_START,
                ..explicit::attempt(system, explicit::Extent::All, self.cores)
            }
            .weighing(STATES_WEIGHT),
            false => explicit::attempt(system, explicit::Extent::All, NonZeroUsize::MIN),
        }
    }

    /// Whether the system is linear, and computes the truth of a large condition.
    fn has_relation(&self) -> bool {
        let large = |factor: &Factor| matches!(factor, Factor::Ite(parts) if parts.0.size() > LARGE_CONDITION);
        *self.relation.get_or_init(|| {
            self.given.bodies().any(|body| body.has_factor(&large))
                && !self.given.has_bits()
                && self.given.bodies().all(Formula::is_linear)
        })
    }
}

/// Whether it has more of bits than the wraps of wide integers.
fn has_narrow(system: &System) -> bool {
    let wide = |factor: &Factor| matches!(factor, Factor::Binary(Operator::Mod, parts) if parts.1.offset().bits() > 32);
    has_rings(system)
        || system
            .bodies()
            .any(|body| body.has_factor(&|factor| factor.is_of_bits() && !wide(factor)))
}

/// Whether it takes the remainder of an unsigned sum by a constant, as an index that goes round does.
fn has_rings(system: &System) -> bool {
    let ring = |factor: &Factor| matches!(factor, Factor::Binary(Operator::Rem, parts) if parts.1.constant().is_some() && parts.0.as_factor().is_some_and(Factor::is_wrap));
    system.bodies().any(|body| body.has_factor(&ring))
}

pub fn size(system: &System) -> usize {
    system.bodies().map(Formula::size).sum()
}
