//! Pointers to named variables. An address is a number, and an access is a case split over the
//! variables that an inclusion-based analysis, blind to order and to calls' contexts, finds for it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use muprove_ir::program::{Arm, Command, Failure, FunctionId, Instruction, NodeId};
use muprove_ir::{Diagnostic, Factor, Formula, Program, Span, Term, Var};

use crate::c::types::Scalar;

/// The distance between two addresses.
const SPACING: i64 = 4096;

/// What the lowering has noted.
#[derive(Default)]
pub struct Pointers {
    /// For each variable whose address is taken: the address, its type, and where that happens.
    pub addresses: BTreeMap<Var, (Var, Scalar, Span)>,
    pub accesses: Vec<Access>,
    /// The variables that may point to what is not modelled.
    pub foreign: Vec<Var>,
    /// The pointers that become integers.
    pub exposed: Vec<Term>,
    /// The arguments of functions without a body.
    pub escaping: Vec<(Term, Span)>,
    pub returned: Vec<(FunctionId, Term)>,
}

pub struct Access {
    pub pointer: Term,
    pub scalar: Scalar,
    pub span: Span,
    /// Where it is evaluated at all.
    pub reached: Formula,
    /// The nodes for the check of the pointer, for the access, and after it.
    pub nodes: [NodeId; 3],
    pub action: Action,
}

pub enum Action {
    Load(Var),
    Store(Term),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Foreign,
    Named(Var),
}

type Targets = HashMap<Var, BTreeSet<Target>>;

impl Pointers {
    /// Writes the accesses into the program, and gives the commands that set up the addresses.
    pub fn resolve(self, program: &mut Program) -> Result<Vec<Command>, Diagnostic> {
        if self.addresses.is_empty() && self.accesses.is_empty() {
            return Ok(Vec::new());
        }
        let targets = self.analyse(program);
        let named = |term: &Term| -> Vec<Var> { named(&targets_of(term, &targets)).collect() };
        if let Some((_, span)) =
            self.escaping.iter().find(|(argument, _)| !named(argument).is_empty())
        {
            let message = "pointers to variables, as arguments of a function without a body, are not supported";
            return Err(Diagnostic::at(*span, message)
                .help("give the function a body that says what it stores"));
        }
        let recursive = program.recursive_functions();
        for (target, (_, _, span)) in &self.addresses {
            if program.variables[target.0].owner.is_some_and(|owner| recursive.contains(&owner)) {
                return Err(Diagnostic::at(
                    *span,
                    "pointers to the locals of a recursive function are not supported",
                ));
            }
        }
        for access in &self.accesses {
            if targets_of(&access.pointer, &targets).contains(&Target::Foreign) {
                let message =
                    "this pointer may not point to a named variable, and others are not supported";
                return Err(Diagnostic::at(access.span, message));
            }
            self.write(access, &named(&access.pointer), program)?;
        }

        // A verdict must not depend on where a variable lies, so an address that shows is arbitrary.
        let exposed: BTreeSet<Var> = self.exposed.iter().flat_map(named).collect();
        let (mut commands, mut arbitrary) = (Vec::new(), Vec::new());
        for (number, (target, (address, ..))) in (1..).zip(&self.addresses) {
            if exposed.contains(target) {
                let apart = arbitrary.iter().map(|other: &Var| Formula::ne(*address, *other));
                let free = Formula::gt(*address, SPACING * self.addresses.len() as i64);
                commands.push(Command::Assume(Formula::and(apart.chain([free]))));
                arbitrary.push(*address);
            } else {
                commands.push(Command::Assign(*address, (SPACING * number).into()));
            }
        }
        Ok(commands)
    }

    fn write(
        &self,
        access: &Access,
        targets: &[Var],
        program: &mut Program,
    ) -> Result<(), Diagnostic> {
        let mut cases = Vec::new();
        for target in targets {
            let (address, scalar, _) = self.addresses[target];
            if scalar != access.scalar && !(scalar.is_pointer() && access.scalar.is_pointer()) {
                let name = &program.variables[target.0].name;
                return Err(Diagnostic::at(
                    access.span,
                    format!("this may access `{name}` as another type, which is not supported"),
                ));
            }
            cases.push((Formula::eq(&access.pointer, address), *target));
        }
        let [check, node, next] = access.nodes;
        let valid =
            access.reached.clone().implies(Formula::or(cases.iter().map(|case| case.0.clone())));
        program[check].instruction =
            Instruction::Silent(Command::Check(valid, Failure::InvalidPointer), node);
        program[node].instruction = match (&access.action, cases.as_slice()) {
            (_, []) => Instruction::Goto(next),
            (Action::Load(loaded), [earlier @ .., (_, last)]) => {
                let value = earlier.iter().fold(Term::var(*last), |rest, (test, var)| {
                    Term::ite(test.clone(), (*var).into(), rest)
                });
                Instruction::Silent(Command::Assign(*loaded, value), next)
            }
            (Action::Store(value), [(_, only)]) => {
                Instruction::Step(Command::Assign(*only, value.clone()), next)
            }
            (Action::Store(value), _) => {
                let arm = |(condition, var)| Arm {
                    condition,
                    target: next,
                    name: None,
                    store: Some((var, value.clone())),
                };
                Instruction::Branch(cases.into_iter().map(arm).collect())
            }
        };
        Ok(())
    }

    fn analyse(&self, program: &Program) -> Targets {
        let mut flows: Vec<(Var, &Term)> = Vec::new();
        for node in &program.nodes {
            match &node.instruction {
                Instruction::Silent(Command::Assign(var, term), _)
                | Instruction::Step(Command::Assign(var, term), _) => flows.push((*var, term)),
                Instruction::Call(call) => {
                    flows.extend(
                        program.functions[call.function.0]
                            .parameters
                            .iter()
                            .copied()
                            .zip(&call.arguments),
                    );
                    let returned =
                        self.returned.iter().filter(|(function, _)| *function == call.function);
                    flows.extend(returned.filter_map(|(_, term)| Some((call.result?, term))));
                }
                _ => {}
            }
        }
        let mut targets: Targets =
            self.foreign.iter().map(|var| (*var, [Target::Foreign].into())).collect();
        targets.extend(
            self.addresses
                .iter()
                .map(|(target, (address, ..))| (*address, [Target::Named(*target)].into())),
        );
        loop {
            let mut found: Vec<(Var, BTreeSet<Target>)> =
                flows.iter().map(|(var, term)| (*var, targets_of(term, &targets))).collect();
            for access in &self.accesses {
                found.extend(named(&targets_of(&access.pointer, &targets)).map(|target| {
                    match &access.action {
                        Action::Load(loaded) => (*loaded, targets_of(&target.into(), &targets)),
                        Action::Store(value) => (target, targets_of(value, &targets)),
                    }
                }));
            }
            found.retain(|(var, more)| {
                more.iter()
                    .any(|target| !targets.get(var).is_some_and(|known| known.contains(target)))
            });
            if found.is_empty() {
                return targets;
            }
            found.into_iter().for_each(|(var, more)| targets.entry(var).or_default().extend(more));
        }
    }
}

fn named(targets: &BTreeSet<Target>) -> impl Iterator<Item = Var> {
    targets.iter().filter_map(|target| match target {
        Target::Named(var) => Some(*var),
        Target::Foreign => None,
    })
}

fn targets_of(term: &Term, targets: &Targets) -> BTreeSet<Target> {
    let of = |(factor, _): &(Factor, _)| match factor {
        Factor::Var(var) => targets.get(var).cloned().unwrap_or_default(),
        Factor::Binary(_, operands) => {
            &targets_of(&operands.0, targets) | &targets_of(&operands.1, targets)
        }
        Factor::Ite(parts) => &targets_of(&parts.1, targets) | &targets_of(&parts.2, targets),
    };
    term.summands().iter().flat_map(of).collect()
}
