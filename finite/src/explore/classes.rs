//! Which values of a variable a program can tell apart.

use std::collections::BTreeSet;

use muprove_ir::program::{Command, Instruction};
use muprove_ir::{BigInt, Factor, Formula, Program, Term, Var};

/// How an expression uses a variable.
pub enum Use {
    /// It only asks whether the variable is less than, equal to or greater than this.
    Compared(BigInt),
    Computed,
}

/// How the tests that a variable's value can reach use it.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Uses {
    pub cuts: BTreeSet<BigInt>,
    pub computed: bool,
}

/// The uses of each variable by the program and by the `observed` conditions.
pub fn uses<'a>(program: &Program, observed: impl Iterator<Item = &'a Formula>) -> Vec<Uses> {
    let mut all = vec![Uses::default(); program.variables.len()];
    let mut test = |formula: &Formula| in_formula(formula, &mut |var, how| all[var.0].add(how));
    observed.for_each(&mut test);
    let mut flows: Vec<(Var, Term)> = Vec::new();
    for node in &program.nodes {
        for command in node.instruction.commands() {
            match command {
                Command::Assign(var, term) => flows.push((var, term)),
                Command::Assume(own) | Command::Check(own, _) => test(&own),
                Command::Havoc(..) => {}
            }
        }
        if let Instruction::Call(call) = &node.instruction {
            let callee = &program.functions[call.function.0];
            flows.extend(callee.parameters.iter().copied().zip(call.arguments.iter().cloned()));
            flows.extend(program.body(callee.entry).into_iter().filter_map(|own| {
                match &program[own].instruction {
                    Instruction::Return(value) => call.result.zip(value.clone()),
                    _ => None,
                }
            }));
        }
    }
    loop {
        let earlier = all.clone();
        for (target, term) in flows.iter().rev() {
            let Uses { cuts, computed } = all[target.0].clone();
            if let Some(source) = term.as_var() {
                all[source.0].cuts.extend(cuts);
                all[source.0].computed |= computed;
            } else if all[target.0].matter() {
                in_term(term, &mut |var, how| all[var.0].add(how));
            }
        }
        if all == earlier {
            return all;
        }
    }
}

impl Uses {
    pub fn matter(&self) -> bool {
        self.computed || !self.cuts.is_empty()
    }

    fn add(&mut self, how: Use) {
        match how {
            Use::Compared(cut) => _ = self.cuts.insert(cut),
            Use::Computed => self.computed = true,
        }
    }
}

pub fn in_formula(formula: &Formula, visit: &mut dyn FnMut(Var, Use)) {
    formula.each_subformula(&mut |part| match part {
        Formula::Atom(_, term) => match term.summands() {
            [(Factor::Var(var), sign)] if *sign.magnitude() == 1u8.into() => {
                visit(*var, Use::Compared(-term.offset() * sign))
            }
            _ => in_term(term, visit),
        },
        Formula::Bool(_) | Formula::Call(..) | Formula::Junction(..) | Formula::Quantified(..) => {}
    });
}

pub fn in_term(term: &Term, visit: &mut dyn FnMut(Var, Use)) {
    for (factor, _) in term.summands() {
        match factor {
            Factor::Var(var) => visit(*var, Use::Computed),
            Factor::Binary(_, operands) => {
                [&operands.0, &operands.1].into_iter().for_each(|own| in_term(own, visit))
            }
            Factor::Array(_, operands) => operands.iter().for_each(|own| in_term(own, visit)),
            Factor::Ite(parts) => {
                in_formula(&parts.0, visit);
                [&parts.1, &parts.2].into_iter().for_each(|own| in_term(own, visit));
            }
        }
    }
}
