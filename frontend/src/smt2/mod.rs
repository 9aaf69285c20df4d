//! The integer transition systems of the Termination Competition, in SMT-LIB.
//!
//! Constants of a declared sort are the locations. `init_main` is a relation on a location and the
//! variables, and `next_main` a disjunction of relations on two such states.

mod evaluate;
mod relation;
mod tree;

use std::collections::{BTreeSet, HashMap};

use muprove_ir::notation::Notation;
use muprove_ir::program::{Block, Command, NodeId};
use muprove_ir::{
    Diagnostic, FileId, Formula, Junction, Relation, Sources, Span, Substitution, Term, Var,
};
use num_traits::ToPrimitive;

use crate::locations::Locations;
use crate::value::Value;
use crate::{Lowered, OwnProperty};
use evaluate::{Evaluator, Function, Scope};
use relation::{Solved, solve};
use tree::Tree;

/// A trace shows at most so many characters of a transition.
const LONGEST_TEXT: usize = 160;

pub fn read(sources: &Sources, file: FileId) -> Result<Lowered, Diagnostic> {
    let trees = tree::trees(sources, file)?;
    let (constants, functions) = declarations(&trees)?;
    let main = |name: &str| {
        functions.get(name).ok_or_else(|| {
            Diagnostic::at(None, format!("{} defines no function `{name}`", sources.name(file)))
                .help("only transition systems in the Termination Competition's format are read")
        })
    };
    let (init, next) = (main("init_main")?, main("next_main")?);
    let mut lowering = Lowering::new(init, next)?;
    let nodes =
        constants.iter().map(|&(name, span)| (name, lowering.locations.location(name, span)));
    lowering.nodes = nodes.collect();
    let numbers =
        constants.iter().zip(0..).map(|(own, i): (_, i64)| (own.0, Value::Integer(i.into())));
    let mut evaluator = Evaluator::new(numbers.collect(), &functions, sources.text(file).len());

    let mut scope: Scope =
        next.parameters.iter().map(|own| (own.0, evaluator.variable(own.0))).collect();
    let (mut transitions, old) = (Vec::new(), init.parameters.len());
    next.body.operands_of("or", &mut transitions);
    evaluator.position = next.position;
    for tree in transitions {
        evaluator.names.truncate(2 * old);
        let relation = evaluator.formula(tree, &mut scope)?;
        for case in relation.parts(Junction::Or) {
            lowering.transition(case, &evaluator.names, tree.span)?;
        }
    }

    evaluator.names.truncate(2 * old);
    evaluator.position = init.position;
    let first = init.parameters.iter().zip(Term::parameters(old));
    let mut scope: Scope = first.map(|(own, var)| (own.0, Value::Integer(var))).collect();
    let initial = evaluator.formula(init.body, &mut scope)?;
    let (start, initial) = lowering.located(&initial, Var(0), init.body.span)?;
    let chosen = initial.vars().into_iter().filter(|var| var.0 >= old).collect();
    let setup =
        lowering.commands(Solved { chosen, guard: initial, updates: [].into() }, &evaluator.names);
    let lowered = lowering.locations.finish(lowering.nodes[start].1, init.body.span, &setup);
    Ok(Lowered { own_properties: vec![Ok(OwnProperty::Termination)], ..lowered })
}

type Declarations<'t> = (Vec<(&'t str, Span)>, HashMap<&'t str, Function<'t>>);

/// The locations and the functions.
fn declarations<'t>(trees: &'t [Tree<'t>]) -> Result<Declarations<'t>, Diagnostic> {
    let (mut constants, mut functions, mut sorts) = (Vec::new(), HashMap::new(), Vec::new());
    let mut names = BTreeSet::new();
    for tree in trees {
        let name = match tree.application() {
            Some(("set-logic" | "set-info" | "set-option" | "check-sat" | "exit", _)) => continue,
            Some(("declare-sort", [name, ..])) => {
                sorts.push(name.symbol()?);
                continue;
            }
            Some(("assert", [all]))
                if let Some(("distinct", operands)) = all.application()
                    && operands.iter().all(|own| own.symbol().is_ok()) =>
            {
                continue;
            }
            Some(("declare-const", [name, sort])) if sorts.contains(&sort.symbol()?) => {
                constants.push((name.symbol()?, name.span));
                name
            }
            Some(("define-fun", [name, parameters, _, body])) => {
                let function =
                    Function { position: functions.len(), parameters: parameters.pairs()?, body };
                functions.insert(name.symbol()?, function);
                name
            }
            _ => {
                let message =
                    "expected a sort, a location, `(assert (distinct …))` or a `define-fun`";
                return Err(Diagnostic::at(tree.span, message));
            }
        };
        if !names.insert(name.symbol()?) {
            return Err(Diagnostic::at(
                name.span,
                format!("`{}` is declared twice", name.symbol()?),
            ));
        }
    }
    Ok((constants, functions))
}

struct Lowering<'t> {
    locations: Locations,
    nodes: Vec<(&'t str, NodeId)>,
    /// The program's variable for each parameter of a state but the first, which is the location.
    variables: Vec<Var>,
    temporaries: HashMap<(String, usize, bool), Var>,
    names: Vec<String>,
}

impl<'t> Lowering<'t> {
    fn new(init: &Function<'t>, next: &Function<'t>) -> Result<Lowering<'t>, Diagnostic> {
        let count = init.parameters.len();
        if count == 0 || next.parameters.len() != 2 * count {
            let message = "`next_main` must have the parameters of `init_main` twice; calls are not supported";
            return Err(Diagnostic::at(next.body.span, message));
        }
        for (position, (_, sort)) in init.parameters.iter().chain(&next.parameters).enumerate() {
            if (sort.symbol()? == "Int") == (position % count == 0) || sort.symbol()? == "Bool" {
                return Err(Diagnostic::at(
                    sort.span,
                    "a state must be a location and then integers",
                ));
            }
        }
        for function in [init, next] {
            let mut seen = BTreeSet::new();
            if let Some((name, sort)) = function.parameters.iter().find(|own| !seen.insert(own.0)) {
                return Err(Diagnostic::at(
                    sort.span,
                    format!("there are two parameters `{name}`"),
                ));
            }
        }
        // T2 exports `x` as `x^0`.
        let all: BTreeSet<&str> = init.parameters.iter().map(|own| own.0).collect();
        let short = |name: &'t str| {
            name.strip_suffix("^0").filter(|own| !all.contains(own)).unwrap_or(name)
        };
        let names: Vec<String> =
            init.parameters.iter().map(|own| short(own.0).to_owned()).collect();
        let mut locations = Locations::new();
        let variables = names[1..].iter().map(|name| locations.declare(name)).collect();
        Ok(Lowering { locations, nodes: Vec::new(), variables, temporaries: HashMap::new(), names })
    }

    fn transition(
        &mut self,
        relation: &Formula,
        names: &[&str],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let old = self.names.len();
        let (from, relation) = self.located(relation, Var(0), span)?;
        let (to, relation) = self.located(&relation, Var(old), span)?;
        let mut solved = solve(&relation, old);
        solved.updates.remove(&Var(0));
        solved.chosen.remove(&Var(old));
        let text = self.describe(from, to, &solved, names);
        let (commands, target) = (self.commands(solved, names), self.nodes[to].1);
        self.locations.blocks(self.nodes[from].1).push(Block {
            commands,
            target,
            span: Some(span),
            text,
        });
        Ok(())
    }

    /// The location that a conjunct equates `var` with, and the relation there.
    fn located(
        &self,
        relation: &Formula,
        var: Var,
        span: Span,
    ) -> Result<(usize, Formula), Diagnostic> {
        let number = relation.parts(Junction::And).iter().find_map(|part| {
            let Formula::Atom(Relation::Eq, term) = part else { return None };
            (term.without_offset().as_var() == Some(var)).then(|| (-term.offset()).to_usize())?
        });
        match number.filter(|&number| number < self.nodes.len()) {
            Some(number) => Ok((number, Substitution::one(relation, var, &(number as i64).into()))),
            None if *relation == Formula::FALSE && !self.nodes.is_empty() => {
                Ok((0, Formula::FALSE))
            }
            None => {
                Err(Diagnostic::at(span, "this does not name one location for each of its states"))
            }
        }
    }

    /// Picks the chosen values, tests the guard, and stores all new values as if at once.
    fn commands(
        &mut self,
        Solved { chosen, guard, updates }: Solved,
        names: &[&str],
    ) -> Vec<Command> {
        let old = [Term::default()].into_iter().chain(self.variables.iter().map(|&own| own.into()));
        let (mut values, mut commands) = (Substitution::taking(old.collect(), 0), Vec::new());
        let mut read: BTreeSet<Var> = guard.vars();
        read.extend(
            updates
                .iter()
                .flat_map(|(var, new)| new.vars().into_iter().filter(move |own| own != var)),
        );
        for var in chosen {
            let temporary = self.temporary(names[var.0], var, true);
            values.set(var, temporary.into());
            commands.push(Command::Havoc(temporary, None));
        }
        commands.extend((guard != Formula::TRUE).then(|| Command::Assume(values.formula(&guard))));
        let mut late = Vec::new();
        for (var, new) in updates {
            let (target, new) = (self.variables[var.0 - 1], values.term(&new));
            if read.contains(&var) && new.constant().is_none() {
                let temporary = self.temporary(names[var.0], var, false);
                commands.push(Command::Assign(temporary, new));
                late.push(Command::Assign(target, temporary.into()));
            } else {
                (if read.contains(&var) { &mut late } else { &mut commands })
                    .push(Command::Assign(target, new));
            }
        }
        [commands, late].concat()
    }

    fn temporary(&mut self, name: &str, var: Var, input: bool) -> Var {
        let key = (name.to_owned(), var.0, input);
        *self.temporaries.entry(key).or_insert_with(|| self.locations.temporary(name, input))
    }

    fn describe(&self, from: usize, to: usize, solved: &Solved, names: &[&str]) -> String {
        let others = names[self.names.len()..].iter().map(|&name| name.to_owned());
        let names: Vec<String> = self.names.iter().cloned().chain(others).collect();
        let notation = Notation::c(&names);
        let mut text = format!("{} -> {}", self.nodes[from].0, self.nodes[to].0);
        if solved.guard != Formula::TRUE {
            text += &format!(" if {}", notation.formula(&solved.guard));
        }
        if text.chars().count() > LONGEST_TEXT {
            text = text.chars().take(LONGEST_TEXT).chain(['…']).collect();
        }
        text
    }
}
