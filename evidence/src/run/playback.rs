//! The run that a play of an unfolding or of a table describes.
//!
//! The play says which places the run passes, and gives the values of its quantifiers. Following it
//! on the program that was translated finds the inputs. The user's program is then run on those.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use muprove_ir::array::Bytes;
use muprove_ir::interpreter::{Chooser, Machine, Move};
use muprove_ir::program::{Block, Command, Ending, Instruction, NodeId};
use muprove_ir::steps::{PlaceId, Role, StepGraph, Transition};
use muprove_ir::strategy::{Choice, Play};
use muprove_ir::{BigInt, Formula, Predicate, Program, Term, Var};

use super::fold::folds;
use super::recorder::Recorder;
use super::shortcut::shorter;
use super::{NoTrace, Subject};
use crate::trace::{Evidence, Note, Repetition, Trace};
use muprove_temporal::modal::{PartId, Proposition, Shape};
use muprove_temporal::transition::Preconditions;
use muprove_temporal::translate;
use muprove_temporal::{Stance, Translation};

/// The trace of a play that refutes the `translation` of `program`. That is the subject's original,
/// or has further nodes and variables but runs those of the original in the same order.
pub fn trace(
    subject: Subject,
    program: &Program,
    graph: &StepGraph,
    translation: &Translation,
    play: &Play,
) -> Result<Trace, NoTrace> {
    let of = |play: &Play| {
        let mut follower = Follower {
            original: subject.program,
            program,
            graph,
            translation,
            machine: Machine::new(vec![BigInt::ZERO; program.variables.len()]),
            library: subject.program.library_nodes(),
            quantified: HashMap::new(),
            script: Script::default(),
        };
        follower.follow(play)?;
        record(subject, translation, &follower.script)
    };
    shorter(program, translation, play).and_then(|own| of(&own).ok()).map_or_else(|| of(play), Ok)
}

/// What makes the original program take the run. Time is counted in its instructions.
#[derive(Default)]
struct Script {
    start: Vec<(Var, Choice)>,
    inputs: Vec<Choice>,
    blocks: Vec<usize>,
    length: usize,
    /// The first place after the set-up.
    first: Option<PlaceId>,
    /// When each instruction that has a row runs.
    rows: Vec<(usize, NodeId)>,
    /// When the cycle starts, and at which place.
    cycle: Option<(usize, PlaceId)>,
    /// The part of the property that is false at the end, of which no one run shows that.
    fork: Option<PartId>,
}

struct Follower<'a> {
    original: &'a Program,
    program: &'a Program,
    graph: &'a StepGraph,
    translation: &'a Translation,
    machine: Machine,
    library: Vec<bool>,
    /// For a transition of a place, the commands whose variables the system quantifies.
    quantified: HashMap<(PlaceId, usize), Vec<usize>>,
    script: Script,
}

impl Follower<'_> {
    fn follow(&mut self, play: &Play) -> Result<(), NoTrace> {
        let (origins, graph) = (&self.translation.origins, self.graph);
        let mut rest = play.values.as_slice();
        let mut after = |calls: usize| {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|own| own.0 == calls).count());
            own
        };
        for (var, (_, choice)) in origins[0].variables.iter().zip(after(0)) {
            self.machine.values[var.0] = integer(choice);
            bytes(choice).into_iter().for_each(|own| self.machine.set_array(*var, own));
            self.script.start.push((*var, choice.clone()));
        }
        for (position, callee) in play.calls.iter().enumerate() {
            let (origin, values) = (&origins[callee.0], after(position + 1));
            if play.cycle == Some(position) {
                self.script.cycle = Some((self.script.length, origin.place));
            }
            let Some(next) = play.calls.get(position + 1) else {
                let differs = |(var, value): (&Var, &Option<BigInt>)| {
                    let known = self.program.variables[var.0].is_named();
                    known && value.as_ref().is_some_and(|own| *own != self.machine.values[var.0])
                };
                if origin.variables.iter().zip(&play.last).any(differs) {
                    return Err(NoTrace::Unconfirmed);
                }
                if play.forks {
                    let translate::Subject::Part(part, _) = origin.subject else {
                        return Err(NoTrace::Lost);
                    };
                    self.script.fork = Some(part);
                    break;
                }
                let ends = |place: PlaceId| matches!(graph[place].role, Role::Ended(_));
                let ended = play.cycle.is_none() && self.step(origin.place, &ends, values)?;
                // The last step may lead to a state that needs no predicate.
                if !ended && matches!(graph[origin.place].role, Role::Setup) {
                    self.step(origin.place, &|_| true, values)?;
                }
                break;
            };
            // A call at the same place is one of a subformula, unless it goes back or changes a value.
            let target = origins[next.0].place;
            let stays = target == origin.place;
            if stays && next > callee && play.computing.binary_search(&(position + 1)).is_err() {
                continue;
            }
            if !self.step(origin.place, &|own| own == target, values)? && !stays {
                return Err(NoTrace::Lost);
            }
        }
        Ok(())
    }

    /// Takes a transition to a `wanted` place, and says whether the values enable one.
    fn step(
        &mut self,
        place: PlaceId,
        wanted: &dyn Fn(PlaceId) -> bool,
        values: &[(usize, Choice)],
    ) -> Result<bool, NoTrace> {
        let all = self.graph[place].transitions.iter().enumerate();
        let mut candidates: Vec<_> = all.filter(|(_, own)| wanted(own.target)).collect();
        let role = |own: &Transition| self.graph[own.target].role;
        candidates.sort_by_key(|(_, own)| role(own) == Role::Ended(Ending::Exit));
        let sure = matches!(candidates[..], [(_, only)] if only.target != place && !matches!(role(only), Role::Ended(_)));
        for (position, transition) in candidates {
            let inputs = self.inputs(place, position, values);
            let mut trial = Given { inputs: inputs.iter(), block: None, array: None };
            if sure || self.machine.clone().enables(self.program, &transition.commands, &mut trial)
            {
                return self.run(transition, inputs).map(|()| true);
            }
        }
        Ok(false)
    }

    /// A value for each havoc of the transition. One that does not matter is nearest to 0.
    fn inputs(
        &mut self,
        place: PlaceId,
        position: usize,
        values: &[(usize, Choice)],
    ) -> Vec<Choice> {
        let commands = self.graph[place].transitions[position].commands.iter().enumerate();
        let havocs = commands.filter_map(|(own, command)| match command {
            Command::Havoc(_, range) => Some((own, range)),
            _ => None,
        });
        let input = |(own, range): (usize, &Option<RangeInclusive<BigInt>>)| {
            let given = self.quantified(place, position).binary_search(&own).ok();
            given.and_then(|given| values.get(given)).map(|own| own.1.clone()).unwrap_or_else(
                || {
                    let clamped = |own: &RangeInclusive<BigInt>| {
                        own.start().max(&BigInt::ZERO).min(own.end()).clone()
                    };
                    Choice::Integer(range.as_ref().map(clamped).unwrap_or_default())
                },
            )
        };
        havocs.map(input).collect()
    }

    fn quantified(&mut self, place: PlaceId, position: usize) -> &[usize] {
        let (program, relevant) = (self.program, &self.translation.relevant);
        let transitions = &self.graph[place].transitions;
        self.quantified.entry((place, position)).or_insert_with(|| {
            let way = |own: &Transition| {
                let arguments = relevant[own.target.0].iter().map(|var| Term::var(*var));
                Formula::Call(Predicate(0), arguments.collect())
            };
            let ways: Vec<_> =
                transitions.iter().map(|own| (&own.commands[..], way(own))).collect();
            let unknowns = Default::default();
            Preconditions { program, stance: Stance::Refuting, unknowns }
                .quantified(&ways, position)
        })
    }

    fn run(&mut self, transition: &Transition, inputs: Vec<Choice>) -> Result<(), NoTrace> {
        let mut given = Given { inputs: inputs.iter(), block: transition.block, array: None };
        let (script, mut failed) = (&mut self.script, false);
        for _ in 0..transition.length {
            let id = self.machine.node;
            if let Some(node) = self.original.nodes.get(id.0) {
                let shows = match node.instruction {
                    Instruction::Call(_) => node.span.is_some(),
                    Instruction::Step(..) | Instruction::Branch(_) | Instruction::Blocks(_) => true,
                    _ => false,
                };
                if shows && script.first.is_some() && !node.inner && !self.library[id.0] {
                    script.rows.push((script.length, id));
                }
                script.length += 1;
            }
            failed = match self.machine.advance(self.program, &mut given) {
                Ok(Move::Failed(_)) => true,
                Ok(Move::Blocked | Move::Ended(_)) | Err(_) => return Err(NoTrace::Unconfirmed),
                Ok(Move::Silent | Move::Step | Move::Raised(_) | Move::Began) => false,
            };
            if failed {
                break;
            }
        }
        if self.graph[transition.target].role != Role::Setup {
            script.first.get_or_insert(transition.target);
        }
        script.blocks.extend(transition.block);
        script.inputs.extend(inputs);
        if failed || self.machine.node == transition.landing {
            Ok(())
        } else {
            Err(NoTrace::Unconfirmed)
        }
    }
}

struct Given<'a> {
    inputs: std::slice::Iter<'a, Choice>,
    block: Option<usize>,
    array: Option<Bytes>,
}

impl Chooser for Given<'_> {
    fn value(&mut self, _: Var, _: Option<&RangeInclusive<BigInt>>) -> BigInt {
        let choice = self.inputs.next();
        self.array = choice.and_then(bytes);
        choice.map(integer).unwrap_or_default()
    }

    fn array(&mut self, _: Var) -> Option<Bytes> {
        self.array.take()
    }

    fn block(&mut self, _: &[Block]) -> Option<usize> {
        self.block
    }
}

fn integer(choice: &Choice) -> BigInt {
    if let Choice::Integer(value) = choice { value.clone() } else { BigInt::ZERO }
}

fn bytes(choice: &Choice) -> Option<Bytes> {
    if let Choice::Bytes(bytes) = choice { Some(Bytes::sparse(bytes)) } else { None }
}

fn record(subject: Subject, translation: &Translation, script: &Script) -> Result<Trace, NoTrace> {
    let program = subject.program;
    let relevant = |place: PlaceId| {
        translation.relevant[place.0].iter().copied().filter(|var| var.0 < program.variables.len())
    };
    let mut recorder = Recorder::new(subject, super::atoms(translation));
    let mut values = vec![BigInt::ZERO; program.variables.len()];
    let start = || script.start.iter().filter(|own| own.0.0 < program.variables.len());
    start().for_each(|(var, choice)| values[var.0] = integer(choice));
    recorder.start(&values, Program::START, std::iter::empty());
    start().for_each(|(var, own)| {
        bytes(own).into_iter().for_each(|own| recorder.set_array(*var, own))
    });

    let (rows, turn) = (&script.rows, script.cycle.map(|(time, _)| time));
    let stem = rows.partition_point(|row| turn.is_none_or(|turn| row.0 < turn));
    let parts = [0..stem, stem..rows.len()].into_iter();
    let mut hidden = parts.flat_map(|own| folds(&|row| PlaceId(rows[row].1.0), own)).peekable();
    let (mut inputs, mut blocks) = (script.inputs.iter(), script.blocks.iter().copied());
    let (mut trace, mut before) = (Trace::default(), None);
    for time in 0..script.length {
        if turn == Some(time) {
            let start;
            (trace.stem, start) = recorder.begin_cycle();
            before = Some(start);
        }
        let node = recorder.node();
        if hidden.peek().is_some_and(|fold| rows[fold.steps.start].0 == time) {
            recorder.hide(node);
        }
        let block =
            matches!(program[node].instruction, Instruction::Blocks(_)).then(|| blocks.next());
        let mut array = None;
        let taken = inputs.by_ref().inspect(|choice| array = bytes(choice));
        let mut taken = taken.map(|own| {
            if let Choice::Integer(value) = own { value } else { const { &BigInt::ZERO } }
        });
        recorder.advance(
            &mut taken,
            block.flatten(),
            script.first.into_iter().flat_map(relevant),
        )?;
        if let Some(array) = array
            && let Some(var) =
                program[node].instruction.commands().first().and_then(Command::target)
        {
            recorder.set_array(var, array);
        }
        if let Some(fold) = hidden.next_if(|fold| rows[fold.steps.end - 1].0 == time) {
            recorder.show(fold.turns);
        }
    }
    if let (Some(before), Some((_, place))) = (before, script.cycle) {
        recorder.at_least_a_row(recorder.node());
        let named = relevant(place).filter(|var| before.shows(*var));
        let kept = Formula::and(named.map(|var| Formula::eq(var, before.values()[var.0].clone())));
        trace.repetition = Some(match before.same_state(&recorder) {
            true => Repetition::SameState,
            false => Repetition::Keeps { condition: recorder.write(&kept), same_inputs: true },
        });
        trace.cycle = recorder.take_rows();
        return Ok(recorder.finish(trace));
    }
    let source =
        script.fork.map(|part| translation.modal.parts[part.0].source.ok_or(NoTrace::Lost));
    recorder.annotate(match source.transpose()? {
        Some((span, as_written)) => vec![Note {
            formula: recorder.quote(span),
            truth: !as_written,
            evidence: Evidence::AllRuns,
        }],
        None => notes(translation, &recorder),
    });
    if let ending @ Some(_) = recorder.ending() {
        recorder.end(ending)?;
    }
    trace.stem = recorder.take_rows();
    Ok(recorder.finish(trace))
}

/// The property's conditions that count against it in the present state.
fn notes(translation: &Translation, recorder: &Recorder) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for part in &translation.modal.parts {
        if let Shape::Literal(Proposition::Condition(condition), positive) = &part.shape
            && let Some((span, as_written)) = part.source
            && recorder.holds(condition) == Some(!positive)
        {
            let formula = recorder.quote(span);
            if notes.iter().all(|own| own.formula != formula) {
                notes.push(Note { formula, truth: !as_written, evidence: Evidence::State });
            }
        }
    }
    notes
}
