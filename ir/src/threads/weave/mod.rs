//! Joins the actors with a scheduler, which picks one that can step wherever the last one yields.

mod plan;

use std::collections::HashMap;
use std::sync::Arc;

use super::code::idle;
use super::locations::Location;
use super::{ActorId, Mark, Runner};
use crate::program::{Arm, Block, Command, Ending, Failure, Instruction, Kind, Node, NodeId};
use crate::{Formula, Program, Term, Var};
pub use plan::Plan;

/// A program by locations has at most so many nodes more.
const MOST_NODES: usize = 30_000;

/// The point at which each actor rests, as far as the node says that. The running one has none.
type Resting = Option<Vec<Option<usize>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Scheduler,
    /// An actor has stepped to the location at a point.
    After(usize, usize),
    Runs(usize, usize),
}

struct Weaver<'a> {
    plan: &'a Plan,
    program: Program,
    runners: Vec<Option<Runner>>,
    nodes: HashMap<(Key, Resting), NodeId>,
    pending: Vec<(NodeId, Key, Resting)>,
    /// The nodes that are added belong to it.
    runner: Option<Runner>,
}

pub fn by_variables(plan: &Arc<Plan>) -> Program {
    weave(plan, None, usize::MAX).expect("it has no limit")
}

pub fn by_locations(plan: &Arc<Plan>) -> Option<Program> {
    let resting =
        (0..plan.strands.len()).map(|actor| plan.first(actor).filter(|_| plan.is_early(actor)));
    weave(plan, Some(resting.collect()), plan.base.nodes.len() + MOST_NODES)
}

fn weave(plan: &Arc<Plan>, resting: Resting, most: usize) -> Option<Program> {
    let mut weaver = Weaver {
        plan,
        program: plan.base.clone(),
        runners: vec![None; plan.base.nodes.len()],
        nodes: HashMap::new(),
        pending: Vec::new(),
        runner: None,
    };
    weaver.set_up(resting);
    while let Some((id, key, resting)) = weaver.pending.pop() {
        (weaver.program.nodes.len() <= most).then_some(())?;
        weaver.runner = None;
        let first = match key {
            Key::Scheduler => weaver.scheduler(resting),
            Key::After(actor, point) => weaver.after(actor, point, resting),
            Key::Runs(actor, point) => weaver.run(actor, point, resting),
        };
        weaver.program[id].instruction = Instruction::Goto(first);
    }
    Some(Program { schedule: Some(plan::schedule(plan, weaver.runners)), ..weaver.program })
}

fn number(value: usize) -> Term {
    (value as i64).into()
}

impl Weaver<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.program.nodes.push(Node { label: None, ..node });
        self.runners.push(self.runner.clone());
        NodeId(self.runners.len() - 1)
    }

    fn inner(&mut self, instruction: Instruction) -> NodeId {
        self.add(Node { label: None, span: None, instruction, inner: true })
    }

    fn assigning(&mut self, values: impl IntoIterator<Item = (Var, Term)>, last: NodeId) -> NodeId {
        let assign =
            |next, (var, value)| self.inner(Instruction::Silent(Command::Assign(var, value), next));
        values.into_iter().fold(last, assign)
    }

    fn clearing(&mut self, vars: impl IntoIterator<Item = Var>, last: NodeId) -> NodeId {
        self.assigning(vars.into_iter().map(|own| (own, Term::default())), last)
    }

    fn node(&mut self, key: Key, resting: &Resting) -> NodeId {
        let key = (key, resting.clone());
        self.nodes.get(&key).copied().unwrap_or_else(|| {
            let id = self.inner(Instruction::End(Ending::Exit));
            self.pending.push((id, key.0.clone(), key.1.clone()));
            self.nodes.insert(key, id);
            id
        })
    }

    fn set_up(&mut self, resting: Resting) {
        let plan = self.plan;
        let first = self.add(self.program[Program::START].clone());
        let carried = plan.strands.iter().flat_map(|own| own.carried.iter().copied());
        self.program[Program::START].instruction = Instruction::Goto(self.clearing(carried, first));
        let instruction = Instruction::Begin(self.node(Key::Scheduler, &resting));
        let mut begin = self.add(Node { instruction, ..self.program[plan.begin].clone() });
        for actor in 0..plan.strands.len() {
            let first = plan.first(actor).filter(|_| plan.is_early(actor));
            let location = first.map(|own| &plan.strands[actor].locations[&own]);
            begin = self.assigning(
                [(plan.places[actor], number(location.map_or(0, |own| own.number)))],
                begin,
            );
            begin = self.clearing(location.into_iter().flat_map(|own| own.stale.clone()), begin);
        }
        self.program[plan.begin].instruction =
            Instruction::Goto(self.clearing([plan.last, plan.exclusive], begin));
    }

    fn scheduler(&mut self, resting: Resting) -> NodeId {
        let plan = self.plan;
        let block = |test, mut commands: Vec<Command>, target| {
            commands.insert(0, Command::Assume(test));
            Block { commands, target, span: None, text: String::new() }
        };
        let (mut blocks, mut able, mut left) = (Vec::new(), Vec::new(), Vec::new());
        for (actor, strand) in plan.strands.iter().enumerate() {
            let mut others = resting.clone();
            let known = others.as_mut().map(|own| own[actor].take());
            let possible = |(point, own): &(&usize, &Location)| {
                own.yields != Formula::FALSE
                    && own.number > 0
                    && known.is_none_or(|known| known == Some(**point))
            };
            for (point, location) in strand.locations.iter().filter(possible) {
                let here = known
                    .map_or(Formula::eq(plan.places[actor], number(location.number)), |_| {
                        Formula::TRUE
                    });
                let test = Formula::and([here, location.blocked.dual()]);
                let last = Command::Assign(plan.last, number(actor + 1));
                blocks.push(block(test, vec![last], self.node(Key::Runs(actor, *point), &others)));
            }
            match known {
                _ if plan.threads.actors[actor].handler => {}
                Some(point) => {
                    able.extend(point.map(|own| strand.locations[&own].blocked.dual()));
                    left.push(Formula::Bool(point.is_some()));
                }
                None => {
                    able.push(plan.able(actor));
                    left.push(Formula::ne(plan.places[actor], 0));
                }
            }
        }
        let (stuck, left) = (Formula::or(able).dual(), Formula::or(left));
        let (again, span) = (self.node(Key::Scheduler, &resting), self.program[plan.begin].span);
        for (test, instruction) in [
            (Formula::and([Formula::Bool(plan.may_wait()), stuck, left.clone()]), idle(again)),
            (
                Formula::and([Formula::Bool(plan.main_may_quit()), left.dual()]),
                Instruction::End(Ending::Exit),
            ),
        ] {
            if test != Formula::FALSE {
                let target = self.add(Node { label: None, span, instruction, inner: false });
                blocks.push(block(test, Vec::new(), target));
            }
        }
        // The choice has a place of its own, at which it no longer matters who has stepped last.
        let choice = self.inner(Instruction::Blocks(blocks));
        let choice = self.inner(idle(choice));
        let variables = plan.base.variables.iter().enumerate();
        let transient = variables.filter(|own| own.1.kind == Kind::Transient).map(|own| Var(own.0));
        self.clearing(transient.chain([plan.last]), choice)
    }

    fn after(&mut self, actor: usize, point: usize, resting: Resting) -> NodeId {
        let location = &self.plan.strands[actor].locations[&point];
        if location.yields == Formula::FALSE {
            return self.node(Key::Runs(actor, point), &resting);
        }
        let mut all = resting.clone();
        all.iter_mut().for_each(|own| own[actor] = (location.number > 0).then_some(point));
        let turn = self.node(Key::Scheduler, &all);
        let turn = self.clearing(location.stale.clone(), turn);
        if location.yields == Formula::TRUE {
            return turn;
        }
        let onward = self.node(Key::Runs(actor, point), &resting);
        self.inner(Instruction::Branch(Arm::two(location.yields.clone(), turn, onward)))
    }

    fn run(&mut self, actor: usize, point: usize, mut resting: Resting) -> NodeId {
        let (plan, strand) = (self.plan, &self.plan.strands[actor]);
        let own = &strand.code.0[point];
        self.runner = Some(Runner { actor: ActorId(actor), calls: own.calls.clone() });
        if own.is_step() {
            return self.step(actor, point, resting);
        }
        let mut given = Vec::new();
        if let Some(Mark::Start(ActorId(other), values)) = &own.mark {
            let first = plan.first(*other).expect("an actor that is started has code");
            // Only the conditions, which are ignored here, keep it from starting twice.
            resting.iter_mut().for_each(|own| own[*other] = own[*other].or(Some(first)));
            given
                .push((plan.places[*other], number(plan.strands[*other].locations[&first].number)));
            given.extend(values.iter().cloned());
        }
        let landing = |next: NodeId| strand.code.landing(next.0);
        let instruction = match (
            own.node
                .instruction
                .redirected(|next| self.node(Key::Runs(actor, landing(next)), &resting)),
            &own.mark,
        ) {
            (Instruction::Goto(next), Some(Mark::Await(test)))
                if strand.unsure.contains(&point) =>
            {
                let unsure = Failure::Unmodelled(plan.threads.unsure);
                Instruction::Silent(Command::Check(test.clone(), unsure), next)
            }
            (other, _) => other,
        };
        let node = self.add(Node { instruction, ..own.node.clone() });
        self.program.legend.checks.extend(own.subject.clone().map(|own| (node, *own)));
        self.assigning(given, node)
    }

    /// The actor's location changes in the step itself, so that the state after it has the new one.
    fn step(&mut self, actor: usize, point: usize, resting: Resting) -> NodeId {
        let (plan, strand) = (self.plan, &self.plan.strands[actor]);
        let (code, place, mut node) =
            (&strand.code, plan.places[actor], strand.code.0[point].node.clone());
        let new = |next: NodeId| number(strand.locations[&code.landing(next.0)].number);
        let mut before = Vec::new();
        before.extend(
            strand.may_monopolise.then(|| (plan.exclusive, i64::from(code.0[point].atomic).into())),
        );
        match &mut node.instruction {
            Instruction::Branch(arms) => {
                if arms.iter().any(|arm| arm.store.is_some()) {
                    let each = arms.iter().map(|arm| (arm.condition.clone(), new(arm.target)));
                    let chosen =
                        each.reduce(|rest, (test, own)| (rest.0, Term::ite(test, own, rest.1)));
                    before.extend(chosen.map(|own| (place, own.1)));
                }
                for arm in arms {
                    let key = if code.ends_at_once(arm) { Key::Runs } else { Key::After };
                    arm.store.get_or_insert((place, new(arm.target)));
                    arm.target = self.node(key(actor, code.landing(arm.target.0)), &resting);
                }
            }
            other => {
                *other = other.redirected(|next| {
                    before.push((place, new(next)));
                    self.node(Key::After(actor, code.landing(next.0)), &resting)
                })
            }
        }
        let node = self.add(node);
        self.program.legend.checks.extend(code.0[point].subject.clone().map(|own| (node, *own)));
        self.assigning(before, node)
    }
}
