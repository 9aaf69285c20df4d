//! Fixpoint clauses: from the text to a rule for each conclusion.

mod lattice;
mod parser;

use indexmap::{IndexMap, IndexSet};
use muprove_ir::clauses::{
    Argument, Atom, Clauses, Condition, Element, Lattice, Nesting, Relation, RelationId, Rule,
    Variable,
};
use muprove_ir::{Diagnostic, FileId, Junction, Quantifier, Sources};
use muprove_syntax::Name;

use parser::{Expression, Form, Statement};

const LARGEST_UNIVERSE: u64 = 1_000_000;

/// The clauses, with a warning for each relation that is queried but never defined.
pub fn read(
    sources: &Sources,
    file: FileId,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Clauses, Diagnostic> {
    let (mut universe, mut chains, mut negation, mut clauses) =
        (IndexSet::new(), Vec::new(), Vec::new(), Vec::new());
    let mut listed = 0;
    for (block, statement) in parser::statements(sources, file)?.into_iter().enumerate() {
        match statement {
            Statement::Universe(own) => {
                own.into_iter().try_for_each(|own| declare(&mut universe, &mut listed, own))?
            }
            Statement::Lattice(own) => chains.extend(own),
            Statement::Negation(own) => negation.extend(own),
            Statement::Clause(clause) => clauses.push((clause, None)),
            Statement::Nested(own) => {
                clauses.extend(
                    own.into_iter().zip((0..).map(|position| Some(Nesting { block, position }))),
                );
            }
        }
    }
    if universe.is_empty() {
        let error = Diagnostic::at(sources.line_span(file, 1), "this file declares no universe");
        return Err(error.help("add a line such as `universe a, b, 0..9;`"));
    }
    let mut reader = Reader {
        universe,
        lattice: lattice::lattice(&chains, &negation)?,
        relations: IndexMap::new(),
        rules: Vec::new(),
        scope: Vec::new(),
        variables: 0,
    };
    for (clause, nesting) in &clauses {
        reader.variables = 0;
        reader.clause(clause, &[], *nesting)?;
    }
    let Reader { universe, lattice, relations, rules, .. } = reader;
    let defined =
        || relations.iter().filter(|own| own.1.definition.is_some()).map(|own| own.0.as_str());
    for Known { first, .. } in relations.values().filter(|own| own.definition.is_none()) {
        let message = format!("no clause defines `{}`, so it is empty", first.text);
        warnings.push(Diagnostic::at(first.span, message).suggest(&first.text, defined()));
    }
    let relations = relations.into_iter().map(|(name, Known { arity, definition, .. })| Relation {
        name,
        arity,
        nesting: definition.flatten(),
    });
    Ok(Clauses {
        universe: universe.into_iter().collect(),
        lattice,
        relations: relations.collect(),
        rules,
    })
}

/// Adds an element or a range, and counts them among those that are `listed`.
fn declare(
    universe: &mut IndexSet<String>,
    listed: &mut u64,
    (first, last): (Name, Option<Name>),
) -> Result<(), Diagnostic> {
    let span = last.as_ref().map_or(first.span, |last| first.span.to(last.span));
    let range = match last.map(|last| (first.text.parse::<u64>(), last.text.parse::<u64>())) {
        None => None,
        Some((Ok(first), Ok(last))) if first <= last => Some(first..=last),
        Some(_) => return Err(Diagnostic::at(span, "a range goes from a number up to another")),
    };
    *listed = (*listed + 1).saturating_add(range.as_ref().map_or(0, |own| own.end() - own.start()));
    if *listed > LARGEST_UNIVERSE {
        let message = format!("this exceeds the limit of {LARGEST_UNIVERSE} elements");
        return Err(Diagnostic::at(span, message));
    }
    match range {
        None => _ = universe.insert(first.text),
        Some(range) => universe.extend(range.map(|number| number.to_string())),
    }
    Ok(())
}

struct Reader {
    universe: IndexSet<String>,
    lattice: Lattice,
    relations: IndexMap<String, Known>,
    rules: Vec<Rule>,
    scope: Vec<(String, Variable)>,
    /// How many the present clause has bound.
    variables: usize,
}

struct Known {
    first: Name,
    arity: usize,
    /// Where it is defined, once it is.
    definition: Option<Option<Nesting>>,
}

impl Reader {
    fn clause(
        &mut self,
        clause: &Expression,
        premises: &[Condition],
        nesting: Option<Nesting>,
    ) -> Result<(), Diagnostic> {
        let refuse =
            |what| Err(Diagnostic::at(clause.span, format!("{what} may only stand before a `=>`")));
        match &clause.form {
            Form::Junction(Junction::And, parts) => {
                parts.iter().try_for_each(|part| self.clause(part, premises, nesting))
            }
            Form::Implies(parts) => {
                let premises = [premises, &[self.condition(&parts[0])?]].concat();
                self.clause(&parts[1], &premises, nesting)
            }
            Form::Quantified(Quantifier::Forall, names, body) => {
                self.binding(names, |this| this.clause(body, premises, nesting)).1
            }
            Form::Atom(name, arguments, None) if name.text == "true" && arguments.is_empty() => {
                Ok(())
            }
            Form::Atom(name, arguments, value) => {
                let head = self.atom(name, arguments)?;
                if *self.relations[head.relation.0].definition.get_or_insert(nesting) != nesting {
                    let message = format!(
                        "`{}` is defined by a clause of an `lfp` block and by another",
                        name.text
                    );
                    return Err(Diagnostic::at(name.span, message).help("join the two with `&&`"));
                }
                let value = value
                    .as_ref()
                    .map(|value| lattice::known_value(&self.lattice, value))
                    .transpose()?;
                let parts = premises.iter().cloned().chain(value.map(Condition::Constant));
                self.rules.push(Rule {
                    variables: self.variables,
                    condition: junction(Junction::And, parts),
                    head,
                });
                Ok(())
            }
            Form::Junction(Junction::Or, _) => refuse("`||`"),
            Form::Quantified(Quantifier::Exists, ..) => {
                refuse("`exists`").map_err(|error: Diagnostic| {
                    error.help(
                        "a quantifier reaches as far as it can, so write `(exists y: …) => …`",
                    )
                })
            }
            Form::Not(_) => refuse("`!`"),
            Form::Equal(..) => refuse("a comparison"),
        }
    }

    fn condition(&mut self, condition: &Expression) -> Result<Condition, Diagnostic> {
        let refuse = |message| Err(Diagnostic::at(condition.span, message));
        Ok(match &condition.form {
            Form::Atom(_, _, Some(_)) => {
                return refuse("only a conclusion can be given a value; `==` compares elements");
            }
            Form::Atom(name, arguments, None) => match lattice::value(&self.lattice, &name.text) {
                Some(truth) if arguments.is_empty() => Condition::Constant(truth),
                _ => Condition::Query(self.atom(name, arguments)?, true),
            },
            Form::Equal([a, b], positive) => {
                Condition::Equal([self.argument(a)?, self.argument(b)?], *positive)
            }
            Form::Not(_) if self.lattice.negation.is_empty() => {
                return refuse(
                    "this lattice is no chain, so `!` needs a line such as `negation a = b;`",
                );
            }
            Form::Not(operand) => match self.condition(operand)? {
                Condition::Query(atom, true) => Condition::Query(atom, false),
                Condition::Equal(arguments, positive) => Condition::Equal(arguments, !positive),
                Condition::Constant(truth) => Condition::Constant(self.lattice.negation[&truth]),
                Condition::Query(..) | Condition::Junction(..) | Condition::Quantified(..) => {
                    return refuse("`!` may only stand directly before a relation");
                }
            },
            Form::Junction(own, parts) => {
                junction(*own, [self.condition(&parts[0])?, self.condition(&parts[1])?])
            }
            Form::Implies(_) => return refuse("a condition cannot have a `=>`; write `!p || q`"),
            Form::Quantified(quantifier, names, body) => {
                let (variables, body) = self.binding(names, |this| this.condition(body));
                let bind =
                    |body, own| Condition::Quantified(*quantifier, Variable(own), Box::new(body));
                variables.rev().fold(body?, bind)
            }
        })
    }

    /// Reads what is `inside` a quantifier, and gives the numbers of its variables too.
    fn binding<T>(
        &mut self,
        names: &[Name],
        inside: impl FnOnce(&mut Reader) -> T,
    ) -> (std::ops::Range<usize>, T) {
        let (outer, variables) = (self.scope.len(), self.variables..self.variables + names.len());
        self.variables = variables.end;
        self.scope.extend(
            names.iter().map(|name| name.text.clone()).zip(variables.clone().map(Variable)),
        );
        let result = inside(self);
        self.scope.truncate(outer);
        (variables, result)
    }

    fn atom(&mut self, name: &Name, arguments: &[Name]) -> Result<Atom, Diagnostic> {
        let Name { text, span } = name;
        if arguments.is_empty() && lattice::value(&self.lattice, text).is_some() {
            return Err(Diagnostic::at(
                *span,
                format!("`{text}` is a truth value, which no clause can conclude"),
            ));
        }
        let entry = self.relations.entry(text.clone());
        let relation = RelationId(entry.index());
        let arity = entry
            .or_insert(Known { first: name.clone(), arity: arguments.len(), definition: None })
            .arity;
        if arity != arguments.len() {
            let message = format!(
                "the number of arguments of `{text}` is {} here, but {arity} at its first use",
                arguments.len()
            );
            return Err(Diagnostic::at(*span, message));
        }
        let arguments = arguments.iter().map(|own| self.argument(own)).collect::<Result<_, _>>()?;
        Ok(Atom { relation, arguments, span: *span })
    }

    fn argument(&self, Name { text, span }: &Name) -> Result<Argument, Diagnostic> {
        let variable =
            self.scope.iter().rfind(|own| own.0 == *text).map(|own| Argument::Variable(own.1));
        let element =
            || self.universe.get_index_of(text).map(|own| Argument::Element(Element(own)));
        variable.or_else(element).ok_or_else(|| {
            let known = self.scope.iter().map(|own| &own.0).chain(&self.universe);
            Diagnostic::at(
                *span,
                format!("`{text}` is neither a quantified variable nor in the universe"),
            )
            .suggest(text, known.map(String::as_str))
        })
    }
}

fn junction(junction: Junction, parts: impl IntoIterator<Item = Condition>) -> Condition {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Condition::Junction(own, inner) if own == junction && flat.is_empty() => flat = inner,
            Condition::Junction(own, inner) if own == junction => flat.extend(inner),
            other => flat.push(other),
        }
    }
    Condition::Junction(junction, flat)
}
