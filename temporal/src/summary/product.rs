//! The product of a recursive program and an automaton: its predicates, and the ways to prove each.

use std::collections::{BTreeSet, HashSet};

use muprove_ir::program::{Clock, Command, Ending, Instruction, NodeId};
use muprove_ir::{Diagnostic, Formula, Program, Sources, Var};

use super::control::{Control, Follower};
use super::slice::Slice;
use crate::Stance;
use crate::linear::Linear;
use crate::modal::Proposition;

/// That some run from a node, with the automaton in a state, has an aim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub node: NodeId,
    pub control: Control,
    pub aim: Aim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aim {
    /// To be accepted without leaving the function. It may just have taken an accepting edge.
    Forever { accepted: bool },
    /// To return with the automaton in a state, and if `accepting` by way of an accepting edge.
    Return { to: Control, accepting: bool },
}

#[derive(Clone, Debug)]
pub enum Way {
    /// The run is accepted whatever follows. If it `fails`, it does so in this instruction.
    Accept {
        guard: Formula,
        fails: bool,
    },
    Return,
    /// No instruction runs.
    Switch {
        guard: Formula,
        next: Key,
    },
    /// The instruction runs. The commands are what matters of it, and the automaton's guard.
    Local {
        commands: Vec<Command>,
        next: Key,
    },
    /// The call never returns.
    Enter {
        callee: Key,
    },
    Summary {
        callee: Key,
        next: Key,
    },
}

pub struct Product<'a> {
    pub program: &'a Program,
    pub slice: Slice,
    follower: Follower<'a>,
    stance: Stance,
}

impl<'a> Product<'a> {
    pub fn new(
        program: &'a Program,
        linear: &'a Linear,
        stance: Stance,
    ) -> Result<Product<'a>, Diagnostic> {
        let observed = linear.atoms.iter().flat_map(|atom| match &atom.proposition {
            Proposition::Condition(condition) => condition.vars(),
            _ => BTreeSet::new(),
        });
        let observed = observed.collect();
        Ok(Product {
            program,
            slice: Slice::new(program, &observed)?,
            follower: Follower::new(program, linear, &observed),
            stance,
        })
    }

    pub fn start(&self) -> Key {
        Key { node: Program::START, control: Control::Setup, aim: Aim::Forever { accepted: false } }
    }

    /// The variables that the key's predicate takes.
    pub fn parameters(&self, key: Key) -> Vec<Var> {
        let outputs =
            self.slice.outputs(key.node).iter().filter(|_| matches!(key.aim, Aim::Return { .. }));
        self.slice.inputs(key.node).chain(outputs.map(|&var| self.slice.wanted(var))).collect()
    }

    /// Whether a run that comes to the key infinitely often is accepted.
    pub fn endless(&self, key: Key) -> bool {
        matches!(key.aim, Aim::Forever { accepted } if accepted || self.follower.content(key.control))
    }

    /// Whether every run from the key's state is accepted, so that the rest is of no interest.
    pub fn decided(&self, key: Key) -> bool {
        self.follower.decided(key.control)
    }

    pub fn ways(&self, key: Key) -> Vec<Way> {
        let Key { node, control, aim } = key;
        let (follower, instruction) = (&self.follower, &self.program[node].instruction);
        let forever = matches!(aim, Aim::Forever { .. });
        if follower.decided(control) {
            return vec![Way::Accept { guard: Formula::TRUE, fails: false }];
        }
        if aim == (Aim::Forever { accepted: true }) {
            return vec![Way::Switch {
                guard: Formula::TRUE,
                next: Key { aim: Aim::Forever { accepted: false }, ..key },
            }];
        }
        let mut ways = match instruction {
            Instruction::Return(_) => (aim == Aim::Return { to: control, accepting: false })
                .then_some(Way::Return)
                .into_iter()
                .collect(),
            Instruction::End(ending) => forever
                .then(|| Way::Accept { guard: self.ends(control, *ending), fails: false })
                .into_iter()
                .collect(),
            Instruction::Call(call) => {
                self.calls(key, self.program.functions[call.function.0].entry, call.next)
            }
            _ => self.steps(key),
        };
        // An endless run without positions makes endless calls, or else is in one of C's loops.
        let telling =
            matches!(instruction, Instruction::Call(_)) || self.program.clock == Clock::Steps;
        if forever
            && telling
            && follower.diverges(node)
            && control != Control::Setup
            && !follower.content(control)
        {
            ways.push(Way::Switch {
                guard: follower.rests(control, None),
                next: Key { control: Control::Quiet, ..key },
            });
        }
        ways.retain(|way| {
            !matches!(
                way,
                Way::Accept { guard: Formula::Bool(false), .. }
                    | Way::Switch { guard: Formula::Bool(false), .. }
            )
        });
        ways
    }

    /// Where a run that has this ending is accepted.
    fn ends(&self, control: Control, ending: Ending) -> Formula {
        match ending.unmodelled() {
            Some(_) => Formula::Bool(self.stance == Stance::Proving),
            None => self.follower.rests(control, Some(ending)),
        }
    }

    fn steps(&self, key: Key) -> Vec<Way> {
        let (follower, instruction) = (&self.follower, &self.program[key.node].instruction);
        let (forever, steps) =
            (matches!(key.aim, Aim::Forever { .. }), self.program.clock == Clock::Steps);
        let mut ways = Vec::new();
        if let (Instruction::Silent(Command::Check(test, failure), _), true) =
            (instruction, forever)
        {
            // In C a failing check is a step.
            let turns = if steps {
                follower.position(key.control, None)
            } else {
                follower.turns(key.node, key.control)
            };
            let rests = turns.into_iter().map(|turn| {
                Formula::and([turn.guard, self.ends(turn.target, Ending::Failure(*failure))])
            });
            ways.push(Way::Accept {
                guard: Formula::and([test.dual(), Formula::or(rests)]),
                fails: true,
            });
        }
        let arms: Vec<(Vec<Command>, NodeId)> = match instruction {
            Instruction::Branch(arms) => {
                arms.iter().map(|arm| (arm.commands().collect(), arm.target)).collect()
            }
            _ => instruction
                .successors()
                .into_iter()
                .map(|next| (instruction.commands(), next))
                .collect(),
        };
        for turn in follower.turns(key.node, key.control) {
            if steps && key.control != Control::Setup && follower.decided(turn.target) {
                ways.splice(
                    0..0,
                    forever.then_some(Way::Accept { guard: turn.guard, fails: false }),
                );
                continue;
            }
            for (commands, next) in &arms {
                let kept = commands.iter().filter(|command| self.slice.keeps(command)).cloned();
                let commands =
                    [Command::Assume(turn.guard.clone())].into_iter().chain(kept).collect();
                ways.extend(
                    self.after(key.aim, *next, turn.target, turn.accepting)
                        .map(|next| Way::Local { commands, next }),
                );
            }
        }
        ways
    }

    fn calls(&self, key: Key, entry: NodeId, next: NodeId) -> Vec<Way> {
        let (entry, control) = (self.past_jumps(entry), key.control);
        let returns = self.follower.returns(entry, control);
        let mut ways = Vec::new();
        for &(to, accepts) in &returns {
            // Where an accepting edge is on some ways only, it is asked for if that helps.
            let either = returns.contains(&(to, !accepts));
            let helps = self.follower.counts(control, to)
                && !matches!(key.aim, Aim::Return { accepting: false, .. });
            if accepts && either && !helps {
                continue;
            }
            let callee =
                Key { node: entry, control, aim: Aim::Return { to, accepting: accepts && either } };
            ways.extend(
                self.after(key.aim, next, to, accepts).map(|next| Way::Summary { callee, next }),
            );
        }
        if let Aim::Forever { .. } = key.aim {
            ways.extend(
                self.after(key.aim, entry, control, false).map(|callee| Way::Enter { callee }),
            );
        }
        ways
    }

    /// The key for an aim at a later node, unless the aim cannot be reached from there.
    fn after(&self, aim: Aim, node: NodeId, control: Control, accepting: bool) -> Option<Key> {
        let node = self.past_jumps(node);
        let aim = match aim {
            Aim::Forever { .. } if control == Control::Quiet && !self.follower.diverges(node) => {
                return None;
            }
            Aim::Forever { .. } => {
                Aim::Forever { accepted: accepting && self.follower.counts(control, control) }
            }
            Aim::Return { to, accepting: wanted } => {
                let accepting = wanted && !accepting;
                let returns = self.follower.returns(node, control);
                returns
                    .iter()
                    .any(|&(own, accepts)| own == to && (accepts || !accepting))
                    .then_some(Aim::Return { to, accepting })?
            }
        };
        Some(Key { node, control, aim })
    }

    fn past_jumps(&self, mut node: NodeId) -> NodeId {
        let mut seen = HashSet::new();
        while let Instruction::Goto(next) = self.program[node].instruction
            && seen.insert(node)
        {
            node = next;
        }
        node
    }
}

impl Key {
    /// A name that depends on the automaton's states and on a position in the source.
    pub fn name(self, program: &Program, sources: &Sources) -> String {
        let state = |control| match control {
            Control::Setup => "setup".to_owned(),
            Control::Quiet => "quiet".to_owned(),
            Control::At(state) => format!("q{state}"),
            Control::Within(state) => format!("q{state}within"),
        };
        let aim = match self.aim {
            Aim::Forever { accepted: false } => "NoRun".to_owned(),
            Aim::Forever { accepted: true } => "NoRunAfterAccepting".to_owned(),
            Aim::Return { to, accepting: false } => format!("NoReturn_{}_from", state(to)),
            Aim::Return { to, accepting: true } => format!("NoAcceptingReturn_{}_from", state(to)),
        };
        format!(
            "{aim}_{}{}",
            state(self.control),
            crate::names::position(program, sources, self.node).unwrap_or_default()
        )
    }
}
