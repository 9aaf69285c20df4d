//! How the automaton follows a program's instructions, with the values of variables ignored.

use std::collections::{BTreeSet, HashMap, HashSet};

use muprove_ir::program::{Clock, Command, Ending, EventId, Instruction, Node, NodeId};
use muprove_ir::{Formula, Program, Var};

use crate::automaton::label::{Label, cubes};
use crate::automaton::{Accepting, Components};
use crate::linear::Linear;
use crate::modal::Proposition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Control {
    Setup,
    /// The run has no further position, and its automaton accepts it for staying as it is.
    Quiet,
    At(usize),
    /// Within a step that has changed what the property sees. Its first state has been read.
    Within(usize),
}

impl Control {
    fn state(self) -> Option<usize> {
        match self {
            Control::At(state) | Control::Within(state) => Some(state),
            Control::Setup | Control::Quiet => None,
        }
    }
}

/// A move of the automaton.
#[derive(Clone)]
pub struct Turn {
    pub guard: Formula,
    pub target: Control,
    pub accepting: bool,
}

/// The states in which a call can return, each with whether an accepting edge is on the way.
type Returns = BTreeSet<(Control, bool)>;

pub struct Follower<'a> {
    program: &'a Program,
    linear: &'a Linear,
    components: Components,
    repeated: Vec<Label>,
    /// Whether an assumption may discard a run that has begun.
    discards: bool,
    /// The instructions that store to a variable of the property before their step is complete.
    changing: HashSet<NodeId>,
    turns: HashMap<(usize, Option<EventId>), Vec<Turn>>,
    returns: HashMap<(NodeId, Control), Returns>,
    /// The nodes from which a run may go on for ever without a position.
    diverging: Vec<bool>,
}

impl<'a> Follower<'a> {
    pub fn new(program: &'a Program, linear: &'a Linear, observed: &BTreeSet<Var>) -> Follower<'a> {
        let changes = |node: &NodeId| {
            let stores = |own: &Command| own.target().is_some_and(|var| observed.contains(&var));
            let Node { instruction, inner, .. } = &program[*node];
            (*inner || matches!(instruction, Instruction::Silent(..)))
                && instruction.commands().iter().any(stores)
        };
        let mut bodies = program.functions.iter().flat_map(|function| program.body(function.entry));
        let changing = bodies.clone().filter(changes).collect();
        let mut follower = Follower {
            program,
            linear,
            components: linear.violations.components(),
            repeated: linear.violations.on_repeated_letter(),
            discards: bodies.any(|node| {
                matches!(program[node].instruction, Instruction::Silent(Command::Assume(_), _))
            }),
            changing,
            turns: HashMap::new(),
            returns: HashMap::new(),
            diverging: vec![true; program.nodes.len()],
        };
        for event in (0..program.events.len()).map(|event| Some(EventId(event))).chain([None]) {
            for (state, edges) in linear.violations.edges.iter().enumerate() {
                let turns = edges.iter().map(|edge| Turn {
                    guard: follower.formula(&edge.label, event, None),
                    target: Control::At(edge.target),
                    accepting: edge.marks != 0,
                });
                let turns = turns.filter(|turn| turn.guard != Formula::FALSE).collect();
                follower.turns.insert((state, event), turns);
            }
        }
        follower.find_returns();
        follower.find_divergence();
        follower
    }

    /// What the automaton can do when the instruction at `node` runs.
    pub fn turns(&self, node: NodeId, control: Control) -> Vec<Turn> {
        let stay = |target| vec![Turn { guard: Formula::TRUE, target, accepting: false }];
        let event = match (&self.program[node].instruction, self.program.clock) {
            (Instruction::Begin(_), _) => return stay(Control::At(0)),
            (Instruction::Raise(event, _), _) => Some(*event),
            _ if matches!(control, Control::At(_)) && self.changing.contains(&node) => {
                let within = |turn: Turn| Turn {
                    target: turn.target.state().map_or(turn.target, Control::Within),
                    ..turn
                };
                return self.position(control, None).into_iter().map(within).collect();
            }
            _ if self.program[node].inner => return stay(control),
            (Instruction::Step(..) | Instruction::Branch(_), Clock::Steps) => None,
            _ => return stay(control),
        };
        self.position(control, event)
    }

    /// What the automaton can do on reading a position.
    pub fn position(&self, control: Control, event: Option<EventId>) -> Vec<Turn> {
        let silently = |target| vec![Turn { guard: Formula::TRUE, target, accepting: false }];
        match control {
            Control::Setup => silently(control),
            Control::Within(state) => silently(Control::At(state)),
            Control::Quiet => Vec::new(),
            Control::At(state) => self.turns[&(state, event)].clone(),
        }
    }

    /// Where the automaton accepts a run that stays for ever as it is, having ended or not.
    pub fn rests(&self, control: Control, ending: Option<Ending>) -> Formula {
        match control {
            Control::Quiet => Formula::FALSE,
            Control::Setup => self.formula(&self.repeated[0], None, ending),
            Control::At(state) | Control::Within(state) => {
                self.formula(&self.repeated[state], None, ending)
            }
        }
    }

    /// Whether every run that comes to this state is accepted.
    pub fn decided(&self, control: Control) -> bool {
        !self.discards && control.state().is_some_and(|state| self.linear.violations.is_sink(state))
    }

    /// Whether every run that never leaves the state's component is accepted, positions or not.
    pub fn content(&self, control: Control) -> bool {
        let Some(state) = control.state() else { return control == Control::Quiet };
        let mut members = (0..self.components.len())
            .filter(|&other| self.components[other] == self.components[state]);
        self.components[state].1 == Accepting::All
            && members.all(|other| {
                self.repeated[other].is_true()
                    || self.rests(Control::At(other), None) == Formula::TRUE
            })
    }

    /// Whether accepting edges between the two states can matter.
    pub fn counts(&self, from: Control, to: Control) -> bool {
        from.state().zip(to.state()).is_some_and(|(a, b)| self.components[a] == self.components[b])
            && !self.content(from)
    }

    pub fn returns(&self, node: NodeId, control: Control) -> Returns {
        self.returns.get(&(node, control)).cloned().unwrap_or_default()
    }

    pub fn diverges(&self, node: NodeId) -> bool {
        self.diverging[node.0]
    }

    fn formula(&self, label: &Label, event: Option<EventId>, ending: Option<Ending>) -> Formula {
        let literal = |(atom, value): (usize, bool)| {
            let formula = match &self.linear.atoms[atom].proposition {
                Proposition::Condition(condition) => condition.clone(),
                Proposition::Event(own) => Formula::Bool(event == Some(*own)),
                other => Formula::Bool(other.on_ending(ending) == Some(true)),
            };
            if value { formula } else { formula.dual() }
        };
        Formula::or(
            cubes(label).into_iter().map(|cube| Formula::and(cube.into_iter().map(literal))),
        )
    }

    fn find_returns(&mut self) {
        let program = self.program;
        let nodes: Vec<NodeId> = program
            .functions
            .iter()
            .flat_map(|function| program.body(function.entry).into_iter().rev())
            .collect();
        let within = (0..self.components.len()).filter(|_| !self.changing.is_empty());
        let states = (0..self.components.len())
            .map(Control::At)
            .chain([Control::Setup, Control::Quiet])
            .chain(within.map(Control::Within));
        let controls: Vec<Control> = states.filter(|&control| !self.decided(control)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (&node, &control) in
                nodes.iter().flat_map(|node| controls.iter().map(move |control| (node, control)))
            {
                let instruction = &program[node].instruction;
                let first: Returns = match instruction {
                    Instruction::Call(call) => {
                        self.returns(program.functions[call.function.0].entry, control)
                    }
                    _ => self
                        .turns(node, control)
                        .iter()
                        .map(|turn| (turn.target, turn.accepting))
                        .collect(),
                };
                let mut found: Returns = matches!(instruction, Instruction::Return(_))
                    .then_some((control, false))
                    .into_iter()
                    .collect();
                for (next, &(middle, accepting)) in instruction
                    .successors()
                    .into_iter()
                    .flat_map(|next| first.iter().map(move |own| (next, own)))
                {
                    found.extend(
                        self.returns(next, middle)
                            .into_iter()
                            .map(|(last, later)| (last, accepting || later)),
                    );
                }
                changed |= found.len()
                    > self
                        .returns
                        .insert((node, control), found.clone())
                        .map_or(0, |known| known.len());
            }
        }
    }

    fn find_divergence(&mut self) {
        let (program, mut changed) = (self.program, true);
        while std::mem::take(&mut changed) {
            for node in (0..program.nodes.len()).rev().map(NodeId) {
                let instruction = &program[node].instruction;
                let onward = instruction.successors().into_iter().any(|next| self.diverges(next));
                let diverges = match instruction {
                    Instruction::Call(call) => {
                        let entry = program.functions[call.function.0].entry;
                        self.diverges(entry)
                            || onward && !self.returns(entry, Control::Quiet).is_empty()
                    }
                    _ => onward && !self.turns(node, Control::Quiet).is_empty(),
                };
                changed |= std::mem::replace(&mut self.diverging[node.0], diverges) != diverges;
            }
        }
    }
}
