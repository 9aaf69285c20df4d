//! The run of a recursive program that a proof of its summaries describes.
//!
//! The interpreter runs beside the proof. At a call that is to return, the proof names the values
//! that it returns, and its summary of the callee then leads the way to those.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use muprove_ir::interpreter::{Chooser, Machine};
use muprove_ir::program::{Block, Command, Ending, Instruction, NodeId};
use muprove_ir::steps::PlaceId;
use muprove_ir::strategy::{Standing, Strategy};
use muprove_ir::{BigInt, Formula, Program, Substitution, Var};

use super::fold::folds;
use super::moves::{Cycle, Recurrence};
use super::recorder::Recorder;
use super::recurrence::{Cyclic, recurrence};
use super::replay::repetition;
use super::search::LONGEST_RUN;
use super::values::smallest;
use super::visits::{Checkpoint, Visits};
use super::{NoTrace, Subject};
use crate::trace::{Repetition, Trace};
use muprove_temporal::Stance;
use muprove_temporal::summary::{Encoder, Key, Product, Summaries, Way};
use muprove_temporal::symbolic::Symbolic;

/// An endless run is taken as irregular once its turns have changed their length this often.
const MOST_CHANGES: usize = 40;
/// So many of the proof's decisions are remembered, since a recursion comes to the same ones again.
const MOST_REMEMBERED: usize = 100_000;

pub fn trace(
    subject: Subject,
    summaries: &Summaries,
    strategy: &dyn Strategy,
) -> Result<Trace, NoTrace> {
    let product = Product::new(subject.program, &summaries.linear, Stance::Refuting)
        .map_err(|_| NoTrace::Lost)?;
    let mut descent = Descent {
        encoder: Encoder::new(product, summaries.keys.clone()),
        strategy,
        ways: HashMap::new(),
        taken: Vec::new(),
        inputs: Vec::new(),
    };
    let (values, cycle) = descent.search()?;
    let atoms = summaries.linear.atoms.iter().map(|atom| &atom.proposition);
    descent.replay(Recorder::new(subject, atoms), &values, cycle)
}

struct Descent<'a> {
    encoder: Encoder<'a>,
    strategy: &'a dyn Strategy,
    ways: HashMap<Key, Vec<Rc<Offer>>>,
    taken: Vec<Rc<Offer>>,
    inputs: Vec<BigInt>,
}

/// A way to prove a key, with where it can be taken.
struct Offer {
    key: Key,
    way: Way,
    formula: Formula,
    unknowns: Vec<Var>,
}

struct Given(Option<BigInt>);

impl Chooser for Given {
    fn value(&mut self, _: Var, range: Option<&RangeInclusive<BigInt>>) -> BigInt {
        self.0
            .get_or_insert_with(|| {
                range.map_or(BigInt::ZERO, |range| {
                    BigInt::ZERO.clamp(range.start().clone(), range.end().clone())
                })
            })
            .clone()
    }

    fn block(&mut self, _: &[Block]) -> Option<usize> {
        None
    }
}

impl Descent<'_> {
    /// The values that the run starts from, and its cycle if it has one.
    fn search(&mut self) -> Result<(Vec<BigInt>, Option<Cycle>), NoTrace> {
        let (program, mut key) = (self.encoder.product.program, self.encoder.product.start());
        let (count, unknowns) = (program.variables.len(), self.encoder.product.parameters(key));
        let start = Formula::Call(
            self.encoder.predicate(key),
            unknowns.iter().map(|&var| var.into()).collect(),
        );
        let found = smallest(
            self.strategy,
            &self.strategy.condition(&start, &Standing::default()),
            &unknowns,
        )
        .ok_or(NoTrace::Lost)?;
        let mut first = vec![BigInt::ZERO; count];
        unknowns.iter().zip(found).for_each(|(var, value)| first[var.0] = value);

        // The machine's values are followed by those that the present call is to return.
        let mut machine = Machine::new([first.clone(), vec![BigInt::ZERO; count + 1]].concat());
        let (mut standing, mut callers, mut visits) =
            (Standing::default(), Vec::new(), HashMap::new());
        let mut decisions = HashMap::new();
        while self.taken.len() < LONGEST_RUN {
            while machine.node != key.node {
                machine.advance(program, &mut Given(None)).map_err(|_| NoTrace::Unconfirmed)?;
            }
            if self.encoder.product.endless(key)
                && let Some(cycle) = self.repeats(key, &machine.values[..count], &mut visits)
            {
                return Ok((first, Some(cycle)));
            }
            let arguments: Vec<BigInt> = self
                .encoder
                .product
                .parameters(key)
                .iter()
                .map(|var| machine.values[var.0].clone())
                .collect();
            let situation = (key, arguments, standing.last_claim.clone());
            let (entered, offer, chosen) = match decisions.get(&situation) {
                Some(known) => Clone::clone(known),
                None => {
                    let entered = self
                        .strategy
                        .enter(self.encoder.predicate(key), &situation.1, standing, true)
                        .ok_or(NoTrace::Lost)?;
                    let (offer, chosen) =
                        self.choose(key, &machine.values, &entered).ok_or(NoTrace::Lost)?;
                    let decision = (entered, offer, chosen);
                    decisions.extend(
                        (decisions.len() < MOST_REMEMBERED).then(|| (situation, decision.clone())),
                    );
                    decision
                }
            };
            standing = entered;
            self.taken.push(offer.clone());
            let mut given = Given(None);
            key = match offer.way {
                Way::Accept { .. } => return Ok((first, None)),
                Way::Switch { next, .. } => {
                    key = next;
                    continue;
                }
                Way::Local { next, .. } => {
                    given.0 = chosen.into_iter().next();
                    next
                }
                Way::Enter { callee } => callee,
                Way::Summary { callee, next } => {
                    let slice = &self.encoder.product.slice;
                    let wanted = slice.outputs(callee.node).iter().map(|&var| slice.wanted(var));
                    let outer: Vec<_> = wanted
                        .zip(chosen)
                        .map(|(var, value)| {
                            (var, std::mem::replace(&mut machine.values[var.0], value))
                        })
                        .collect();
                    callers.push((next, standing.clone(), outer));
                    callee
                }
                Way::Return => {
                    let (next, before, outer) = callers.pop().ok_or(NoTrace::Lost)?;
                    outer.into_iter().for_each(|(var, value)| machine.values[var.0] = value);
                    standing = before;
                    next
                }
            };
            machine.advance(program, &mut given).map_err(|_| NoTrace::Unconfirmed)?;
            self.inputs.extend(given.0);
        }
        Err(NoTrace::TooLong)
    }

    /// A way that the proof allows, with small values for its unknowns.
    fn choose(
        &mut self,
        key: Key,
        values: &[BigInt],
        standing: &Standing,
    ) -> Option<(Rc<Offer>, Vec<BigInt>)> {
        let encoder = &mut self.encoder;
        let offers = self.ways.entry(key).or_insert_with(|| {
            let ways = encoder.product.ways(key).into_iter().map(|way| {
                let (formula, unknowns) = encoder.formula(key, &way);
                Rc::new(Offer { key, way, formula, unknowns })
            });
            ways.collect()
        });
        offers.iter().find_map(|offer| {
            if offer.unknowns.is_empty() {
                return self
                    .strategy
                    .allows(&offer.formula, values, standing)
                    .then(|| (offer.clone(), Vec::new()));
            }
            let mut fixed = Substitution::new(offer.formula.first_unused());
            offer
                .formula
                .vars()
                .into_iter()
                .filter(|var| !offer.unknowns.contains(var))
                .for_each(|var| fixed.set(var, values[var.0].clone().into()));
            let allowed = self.strategy.condition(&fixed.formula(&offer.formula), standing);
            Some((offer.clone(), smallest(self.strategy, &allowed, &offer.unknowns)?))
        })
    }

    /// The cycle that ends here, if the run since an earlier visit can be repeated for ever.
    fn repeats(
        &mut self,
        key: Key,
        values: &[BigInt],
        visits: &mut HashMap<Key, (Visits, usize)>,
    ) -> Option<Cycle> {
        let (now, inputs) = (self.taken.len(), self.inputs.len());
        let here = || Checkpoint { moves: now, inputs, values: values.to_vec() };
        let Some((own, changes)) = visits.get_mut(&key) else {
            visits.insert(key, (Visits::first(here()), 0));
            return None;
        };
        *changes += usize::from(own.again(now, None));
        let Checkpoint { moves: from, inputs: first_input, values: earlier } = &own.checkpoint;
        let relevant = self.encoder.product.parameters(key);
        let same = relevant.iter().all(|var| earlier[var.0] == values[var.0]);
        if same || own.short() {
            let claim = Formula::Call(
                self.encoder.predicate(key),
                relevant.iter().map(|&var| var.into()).collect(),
            );
            let cyclic = Cyclic {
                strategy: self.strategy,
                values: earlier,
                relevant,
                inputs: &self.inputs[*first_input..],
                length: now - from,
                same,
                claim,
            };
            if let Some(found) = recurrence(cyclic, &mut |inputs| self.symbolic(*from, inputs)) {
                return Some(Cycle { from: *from, recurrence: Some(found) });
            }
        }
        own.pass(here);
        (*changes > MOST_CHANGES).then(|| {
            self.taken.truncate(own.first[1]);
            Cycle { from: own.first[0], recurrence: None }
        })
    }

    /// The run since `from` on unknown values, and on the given inputs or else unknown ones.
    fn symbolic(&self, from: usize, inputs: Option<&[BigInt]>) -> Option<Symbolic> {
        let (program, mut inputs) = (self.encoder.product.program, inputs.map(<[_]>::iter));
        let (mut run, mut callers) = (Symbolic::new(program.variables.len()), Vec::new());
        for offer in &self.taken[from..] {
            match (&offer.way, &program[offer.key.node].instruction) {
                (Way::Switch { guard, .. }, _) => run.require(guard),
                (Way::Local { commands, .. }, instruction) => {
                    let chooses = |commands: &[Command]| {
                        commands.iter().any(|command| matches!(command, Command::Havoc(..)))
                    };
                    if chooses(&instruction.commands()) && !chooses(commands) {
                        inputs.as_mut().map(Iterator::next);
                    }
                    run.run(commands, inputs.as_mut().map(|inputs| inputs as _));
                }
                (_, Instruction::Call(call)) => {
                    let owned = (0..program.variables.len())
                        .map(Var)
                        .filter(|var| program.variables[var.0].owner == Some(call.function));
                    let locals = owned.filter(|var| !self.encoder.product.slice.is_shared(*var));
                    callers.push((
                        call,
                        locals.map(|var| (var, run.state.term(&var.into()))).collect::<Vec<_>>(),
                    ));
                    let arguments: Vec<_> =
                        call.arguments.iter().map(|argument| run.state.term(argument)).collect();
                    program.functions[call.function.0]
                        .parameters
                        .iter()
                        .zip(arguments)
                        .for_each(|(var, value)| run.store(*var, value));
                }
                (_, Instruction::Return(value)) => {
                    let (value, (call, outer)) =
                        (value.as_ref().map(|term| run.state.term(term)), callers.pop()?);
                    outer
                        .into_iter()
                        .chain(call.result.zip(value))
                        .for_each(|(var, term)| run.store(var, term));
                }
                _ => return None,
            }
            run.manageable()?;
        }
        Some(run)
    }

    /// Runs the interpreter afresh along the ways taken, and writes the trace.
    fn replay(
        &self,
        mut recorder: Recorder,
        values: &[BigInt],
        cycle: Option<Cycle>,
    ) -> Result<Trace, NoTrace> {
        let (product, count) = (&self.encoder.product, self.taken.len());
        let node = |position: usize| self.taken[position].key.node;
        let turn = cycle.as_ref().map_or(count, |cycle| cycle.from);
        let begun = (0..turn)
            .find(|&i| matches!(product.program[node(i)].instruction, Instruction::Begin(_)))
            .map_or(turn, |i| i + 1);
        let place = |position: usize| {
            PlaceId(
                node(position).0 * 2
                    + usize::from(matches!(self.taken[position].way, Way::Switch { .. })),
            )
        };
        let stretches =
            [begun..turn.min(count - usize::from(cycle.is_none())).max(begun), turn..count];
        let mut hidden =
            stretches.into_iter().flat_map(|stretch| folds(&place, stretch)).peekable();

        recorder.start(values, Program::START, std::iter::empty());
        let (mut trace, mut inputs, mut turn_start) = (Trace::default(), self.inputs.iter(), None);
        for (position, offer) in self.taken.iter().enumerate() {
            recorder.jump_to(offer.key.node)?;
            if position == turn {
                let before;
                (trace.stem, before) = recorder.begin_cycle();
                turn_start = Some(before);
            }
            if hidden.peek().is_some_and(|fold| fold.steps.start == position) {
                recorder.hide(offer.key.node);
            }
            let guard = match &offer.way {
                Way::Accept { guard, .. } | Way::Switch { guard, .. } => guard.clone(),
                Way::Local { commands, .. } => {
                    Formula::and(commands.iter().take(1).filter_map(Command::test).cloned())
                }
                Way::Return | Way::Enter { .. } | Way::Summary { .. } => Formula::TRUE,
            };
            if guard.evaluate(recorder.values()) == Some(false) {
                return Err(NoTrace::Unconfirmed);
            }
            if !matches!(offer.way, Way::Switch { .. } | Way::Accept { fails: false, .. }) {
                recorder.advance(&mut inputs, None, product.slice.inputs(offer.key.node))?;
            }
            if let Some(fold) = hidden.next_if(|fold| fold.steps.end == position + 1) {
                recorder.show(fold.turns);
            }
        }
        if let (Some(Cycle { recurrence, .. }), Some(before)) = (&cycle, turn_start) {
            recorder.jump_to(node(turn))?;
            return self.looping(trace, recurrence.as_ref(), &before, recorder, node(turn));
        }
        trace.stem = recorder.take_rows();
        if let Some(ending) = recorder.ending() {
            recorder.end(Some(ending))?;
            let ended = recorder.take_rows();
            match product.decided(self.taken[count - 1].key) || ending != Ending::Exit {
                true => trace.stem.extend(ended),
                false => (trace.cycle, trace.repetition) = (ended, Some(Repetition::SameState)),
            }
        }
        Ok(recorder.finish(trace))
    }

    fn looping(
        &self,
        mut trace: Trace,
        recurrence: Option<&Recurrence>,
        before: &Recorder,
        mut after: Recorder,
        head: NodeId,
    ) -> Result<Trace, NoTrace> {
        trace.repetition = Some(repetition(recurrence, before, &after)?);
        trace.deepening = after.depth() - before.depth();
        after.at_least_a_row(head);
        trace.cycle = after.take_rows();
        Ok(after.finish(trace))
    }
}
