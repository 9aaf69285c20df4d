//! One play of a system on known values. It counts calls and looks for cycles as the checker does.

use std::ops::RangeInclusive;

use muprove_ir::strategy::Choice;
use muprove_ir::{BigInt, Fixpoint, Junction, Level, Predicate, Quantifier, System};

use super::inputs::{Inputs, Site};
use crate::certificate::{Choices, Pick, Side};
use crate::check::code::{Binding, Code, Compiler};
use crate::check::table::{Reads, Slot, Values, Word};
use crate::interval::Interval;

/// An input without a bound is drawn from at most so far from 0.
const WIDEST: Word = 1 << 64;
const USUAL: Word = 1 << 32;

/// A run that is lost within so many calls of an input draws that again, so many times at most.
const RECENT: u64 = 256;
const MOST_REDRAWN: usize = 12;

/// The arrays of earlier runs are dropped when they have so many bytes.
const MOST_BYTES: usize = 1 << 20;

pub struct Runner<'a> {
    system: &'a System,
    side: Side,
    compiler: Compiler<'a>,
    values: Values,
    pub inputs: Inputs,
    /// The variables that the present body has bound, by their depths and ranges. The two branches
    /// of a test of an input each bind it, and must get the same value.
    bound: Vec<(usize, RangeInclusive<Word>, Word)>,
    /// For each predicate, the highest power of two that its calls in one run have reached.
    covered: Vec<u32>,
    /// How many calls all runs have made.
    pub calls: usize,
}

#[derive(Default)]
pub struct Run {
    pub won: bool,
    /// Without the cycles that have been cut out.
    pub length: u64,
    values: Vec<Word>,
    picks: Vec<Pick>,
    /// How many inputs it had drawn when it last did what no run had done.
    pub novel: Option<usize>,
}

/// Where a body leads, and the winner's choices on the way, the last one first.
struct Move {
    goal: Goal,
    values: Vec<Word>,
    parts: Vec<usize>,
}

enum Goal {
    End(bool),
    Call(Predicate, Vec<(usize, Slot)>),
}

/// The last call whose number is a power of two.
struct Landmark {
    predicate: Predicate,
    arguments: Vec<Word>,
    outermost: Level,
    /// The run's length, values and picks there, and how many inputs had been drawn on the last visit.
    counts: (u64, usize, usize),
    drawn: usize,
}

/// The state before the last call that drew an input.
#[derive(Default)]
struct Fork {
    predicate: Option<Predicate>,
    registers: Vec<Slot>,
    /// The run's length, values and picks there, and how many inputs it had drawn.
    counts: (u64, usize, usize),
    drawn: usize,
    tries: usize,
}

impl Run {
    pub fn choices(&self) -> Choices {
        let values = self.values.iter().map(|own| Choice::Integer(BigInt::from(*own)));
        Choices { values: values.collect(), picks: self.picks.clone() }
    }

    /// The lower, the easier it is to read.
    pub fn cost(&self) -> (u64, u128) {
        (self.length, self.values.iter().map(|own| own.unsigned_abs()).sum())
    }
}

impl<'a> Runner<'a> {
    pub fn new(system: &'a System, side: Side) -> Runner<'a> {
        Runner {
            system,
            side,
            compiler: Compiler::new(system, side),
            values: Values::default(),
            inputs: Inputs::new(system),
            bound: Vec::new(),
            covered: vec![0; system.equations.len()],
            calls: 0,
        }
    }

    /// It is lost if it makes more than `limit` calls, or needs a value that cannot be had.
    pub fn run(&mut self, limit: usize) -> Run {
        if self.values.arrays.size > MOST_BYTES {
            self.values = Values::default();
        }
        let (mut run, mut landmark) = (Run::default(), None::<Landmark>);
        let (mut counts, mut predicate) = (vec![0u32; self.covered.len()], None);
        let mut fork = None::<Fork>;
        for _ in 0..limit {
            let (drawn, before) =
                (self.inputs.drawn.len(), (run.length, run.values.len(), run.picks.len()));
            let body = self.compiler.body(predicate);
            self.bound.clear();
            let Some(Move { goal, values, parts }) = self.lead(&body) else { break };
            if self.inputs.persists && self.inputs.drawn.len() > drawn {
                let own = fork.get_or_insert_default();
                own.tries = if own.drawn == drawn { own.tries } else { 0 };
                (own.predicate, own.counts, own.drawn) = (predicate, before, drawn);
                own.registers.clone_from(&self.values.registers);
            }
            run.values.extend(values.into_iter().rev());
            run.picks.extend(parts.into_iter().map(|part| Pick { call: run.length, part }));
            let (callee, moves) = match goal {
                // An assumption mostly comes some steps after the input that it is about.
                Goal::End(false)
                    if let Some(own) = &mut fork
                        && own.tries < MOST_REDRAWN
                        && run.length.saturating_sub(own.counts.0) <= RECENT =>
                {
                    (own.tries, predicate, run.length) =
                        (own.tries + 1, own.predicate, own.counts.0);
                    run.values.truncate(own.counts.1);
                    run.picks.truncate(own.counts.2);
                    self.values.registers.clone_from(&own.registers);
                    self.values.registers.resize(self.compiler.registers, Slot::default());
                    self.inputs.redraw(own.drawn);
                    run.novel = run.novel.map(|count| count.min(own.drawn));
                    landmark = landmark.filter(|mark| mark.counts.0 <= run.length);
                    continue;
                }
                Goal::End(won) => return Run { won, ..run },
                Goal::Call(callee, moves) => (callee, moves),
            };
            self.values.registers.resize(self.compiler.registers, Slot::default());
            moves.into_iter().for_each(|(register, slot)| self.values.registers[register] = slot);
            (predicate, run.length, self.calls) = (Some(callee), run.length + 1, self.calls + 1);
            counts[callee.0] += 1;
            if counts[callee.0].is_power_of_two() && counts[callee.0] > self.covered[callee.0] {
                (self.covered[callee.0], run.novel) =
                    (counts[callee.0], Some(self.inputs.drawn.len()));
            }
            let length = run.length;
            if let Some(won) = self.revisit(&mut landmark, callee, &mut run) {
                return Run { won, ..run };
            }
            fork = fork.filter(|_| run.length == length);
        }
        run
    }

    /// Says who has won if the call closes a cycle. One that is lost but had inputs is cut out of the run.
    fn revisit(
        &self,
        landmark: &mut Option<Landmark>,
        callee: Predicate,
        run: &mut Run,
    ) -> Option<bool> {
        let (level, drawn) = (self.system[callee].level, self.inputs.drawn.len());
        let arguments =
            || self.compiler.layout(callee).iter().map(|own| self.values.registers[*own].word);
        if let Some(mark) = landmark {
            mark.outermost = mark.outermost.min(level);
            if mark.predicate == callee && arguments().eq(mark.arguments.iter().copied()) {
                let greatest = self.system.levels[mark.outermost.0] == Fixpoint::Greatest;
                let won = greatest == (self.side == Side::Problem);
                if won || mark.drawn == drawn {
                    return Some(won);
                }
                run.length = mark.counts.0;
                run.values.truncate(mark.counts.1);
                run.picks.truncate(mark.counts.2);
            }
        }
        if run.length.is_power_of_two() {
            let (arguments, counts) =
                (arguments().collect(), (run.length, run.values.len(), run.picks.len()));
            *landmark =
                Some(Landmark { predicate: callee, arguments, outermost: level, counts, drawn });
        }
        None
    }

    fn lead(&mut self, code: &Code) -> Option<Move> {
        let plain = |goal| Some(Move { goal, values: Vec::new(), parts: Vec::new() });
        let site = std::ptr::from_ref(code) as Site;
        match code {
            Code::Test(test) => plain(Goal::End(self.values.test(test)?)),
            Code::Call(callee, moves) => {
                let moves =
                    moves.iter().map(|(to, expr)| Some((*to, self.values.argument(expr, 0)?)));
                plain(Goal::Call(*callee, moves.collect::<Option<_>>()?))
            }
            Code::Junction(junction, test, parts) => {
                let (unit, drawn) = (junction.unit(), self.inputs.drawn.len());
                if self.values.test(test)? != unit {
                    return plain(Goal::End(!unit));
                }
                let (mut open, mut settled) = (Vec::new(), plain(Goal::End(unit)));
                for (number, part) in parts {
                    match self.lead(part)? {
                        own @ Move { goal: Goal::End(truth), .. } if truth != unit => {
                            return Some(own);
                        }
                        own @ Move { goal: Goal::End(_), .. } => settled = Some(own),
                        own if parts.len() == 1 => return Some(own),
                        own => open.push((*number, own)),
                    }
                }
                let (number, mut taken) = match open.len() {
                    0 => return settled,
                    1 => open.remove(0),
                    count => open.remove(self.inputs.draw(site, 0..=count as Word - 1) as usize),
                };
                taken.parts.extend(
                    (*junction == Junction::Or
                        && (self.inputs.drawn.len() > drawn || !self.bound.is_empty()))
                    .then_some(number),
                );
                Some(taken)
            }
            Code::Bind(quantifier, binding, body) => {
                let (value, chosen) = match binding {
                    Binding::Defined(expr) => (self.values.value(expr)?, false),
                    Binding::Open(range, ..) => {
                        let (range, depth) = (window(range)?, self.values.locals.len());
                        let shared = self.bound.iter().find(|own| own.0 == depth && own.1 == range);
                        let value = shared.map(|own| own.2).unwrap_or_else(|| {
                            let value = self.inputs.draw(site, range.clone());
                            self.bound.push((depth, range, value));
                            value
                        });
                        (value, *quantifier == Quantifier::Exists)
                    }
                };
                self.values.locals.push(Reads::none(value));
                let taken = self.lead(body);
                self.values.locals.pop();
                let mut taken = taken?;
                taken.values.extend(chosen.then_some(value));
                Some(taken)
            }
        }
    }
}

/// The part of a range that values are drawn from.
fn window(range: &Interval) -> Option<RangeInclusive<Word>> {
    let end = |own: &Option<BigInt>| {
        own.as_ref().map(|own| Word::try_from(own).ok().filter(|own| own.abs() <= WIDEST))
    };
    Some(match (end(&range.low), end(&range.high)) {
        (Some(low), Some(high)) => low.unwrap_or(-WIDEST)..=high.unwrap_or(WIDEST),
        (Some(low), None) => low?..=low?.max(0) + USUAL,
        (None, Some(high)) => high?.min(0) - USUAL..=high?,
        (None, None) => -USUAL..=USUAL,
    })
}
