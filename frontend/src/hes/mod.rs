//! Equation systems in the `.hes` format of Mu2CHC and MuVal.

mod lower;
mod parser;

use std::collections::HashMap;

use muprove_ir::{Diagnostic, Equation, FileId, Formula, Level, Predicate, Sources, System, Term};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use lower::{Lowering, Negation};
use parser::{Expression, Name, Sort};

/// Reads a system. A negated call goes to a dual copy of its predicate: of `n` equations,
/// the `i`th has its dual at `n + i`.
pub fn read(sources: &Sources, file: FileId) -> Result<System, Diagnostic> {
    let parser::File { query, definitions } = parser::file(sources, file)?;
    let mut predicates = HashMap::new();
    for (position, parser::Definition { name, .. }) in definitions.iter().enumerate() {
        if predicates.insert(name.text.as_str(), Predicate(position)).is_some() {
            return Err(Diagnostic::at(name.span, format!("`{}` is defined twice", name.text)));
        }
    }
    let mut lowering = Lowering::new(&definitions, predicates);
    let query = lowering.body(None, &[], &query)?;
    let mut system = System { query, levels: Vec::new(), equations: Vec::new() };
    for (position, definition) in definitions.iter().enumerate() {
        if system.levels.last() != Some(&definition.fixpoint) {
            system.levels.push(definition.fixpoint);
        }
        system.equations.push(Equation {
            name: definition.name.text.clone(),
            parameters: definition.parameters.iter().map(|(name, _)| name.text.clone()).collect(),
            level: Level(system.levels.len() - 1),
            body: lowering.body(
                Some(Predicate(position)),
                &definition.parameters,
                &definition.body,
            )?,
        });
    }
    if !lowering.negations.is_empty() {
        refuse_negative_cycles(&system, &lowering.negations)?;
        add_duals(&mut system);
    }
    Ok(system)
}

/// Reads the formula without calls that is all of `file`, with `names[i]` as `Var(i)`.
pub fn formula(sources: &Sources, file: FileId, names: &[String]) -> Result<Formula, Diagnostic> {
    let (expression, scope) = fragment(sources, file, names)?;
    Lowering::new(&[], HashMap::new()).body(None, &scope, &expression)
}

/// Reads the term that is all of `file`, with `names[i]` as `Var(i)`.
pub fn term(sources: &Sources, file: FileId, names: &[String]) -> Result<Term, Diagnostic> {
    let (expression, scope) = fragment(sources, file, names)?;
    Lowering::new(&[], HashMap::new()).term_over(&scope, &expression)
}

fn fragment(
    sources: &Sources,
    file: FileId,
    names: &[String],
) -> Result<(Expression, Vec<(Name, Sort)>), Diagnostic> {
    let variable =
        |text: &String| (Name { text: text.clone(), span: sources.whole(file) }, Sort::Int);
    Ok((parser::fragment(sources, file)?, names.iter().map(variable).collect()))
}

fn refuse_negative_cycles(system: &System, negations: &[Negation]) -> Result<(), Diagnostic> {
    let count = system.equations.len();
    let mut graph = DiGraphMap::<usize, ()>::new();
    for (caller, equation) in system.equations.iter().enumerate() {
        graph.extend(equation.body.calls().iter().map(|(callee, _)| (caller, callee.0 % count)));
    }
    let mut component = HashMap::new();
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        component.extend(members.into_iter().map(|member| (Predicate(member), number)));
    }
    for Negation { caller, callee, span } in negations {
        let home = caller.and_then(|caller| component.get(&caller));
        if home.is_some() && home == component.get(callee) {
            let message = format!(
                "`{}` is negated inside its own recursion, so it may have no fixpoint",
                system[*callee].name
            );
            return Err(Diagnostic::at(*span, message));
        }
    }
    Ok(())
}

fn add_duals(system: &mut System) {
    let (count, depth) = (system.equations.len(), system.levels.len());
    let dual = system.dual();
    system.levels.extend(dual.levels);
    system.equations.extend(dual.equations.into_iter().map(|equation| Equation {
        name: format!("Not_{}", equation.name),
        level: Level(depth + equation.level.0),
        body: equation.body.map_calls(&mut |callee, arguments| {
            Formula::Call(Predicate((callee.0 + count) % (2 * count)), arguments.to_vec())
        }),
        ..equation
    }));
}
