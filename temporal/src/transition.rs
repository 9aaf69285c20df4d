//! The precondition of a formula under the transitions of a place.

use std::collections::BTreeSet;

use muprove_ir::program::{Command, Kind};
use muprove_ir::{Formula, Program, Quantifier, Substitution, Term, Var};

/// A larger term gets a variable, so that substituting it into itself cannot blow up.
const LARGEST_COPIED_TERM: usize = 32;

/// Which verdict a system is good for, if the program has values that are not modelled. They are
/// chosen against that verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    /// If the system is valid, the property holds.
    Proving,
    /// If it is not, the property fails.
    Refuting,
}

/// The commands of a transition, and what is to hold after it.
pub type Way<'a> = (&'a [Command], Formula);

pub struct Preconditions<'a> {
    pub program: &'a Program,
    pub stance: Stance,
    /// The values that are not modelled and that some precondition has depended on.
    pub unknowns: BTreeSet<Var>,
}

enum Binding {
    Chosen(Var, Formula),
    /// The program's variable comes last.
    Unknown(Var, Formula, Var),
    Defined(Var, Term),
    Guard(Formula),
}

impl Stance {
    /// How the values that are not modelled are quantified.
    pub fn quantifier(self) -> Quantifier {
        if self == Stance::Proving { Quantifier::Forall } else { Quantifier::Exists }
    }
}

impl Preconditions<'_> {
    /// Where the formula after it holds for every (∀) or some (∃) way to take one of the transitions.
    /// Only the program's variables are free in those formulas and in the result.
    pub fn of(&mut self, ways: Vec<Way>, paths: Quantifier) -> Formula {
        self.join(ways, paths, &Substitution::new(self.program.variables.len()))
    }

    /// The transitions of a place begin alike. An unknown value among what they share is one value
    /// for all of them, so it is bound before the choice between them.
    fn join(&mut self, mut ways: Vec<Way>, paths: Quantifier, state: &Substitution) -> Formula {
        let mut each = Vec::new();
        while let Some((commands, after)) = ways.pop() {
            let Some(unknown) = commands.iter().position(|command| self.is_unknown(command)) else {
                each.push(
                    self.before(commands, paths, state.clone(), |_, state| state.formula(&after)),
                );
                continue;
            };
            let (shared, own) = commands.split_at(unknown + 1);
            let alike = ways.extract_if(.., |way| way.0.starts_with(shared));
            let rest = alike
                .map(|(commands, after)| (&commands[shared.len()..], after))
                .chain([(own, after)])
                .collect();
            each.push(
                self.before(shared, paths, state.clone(), |this, state| {
                    this.join(rest, paths, state)
                }),
            );
        }
        Formula::junction(paths.junction(), each)
    }

    fn is_unknown(&self, command: &Command) -> bool {
        matches!(command, Command::Havoc(var, _) if matches!(self.program.variables[var.0].kind, Kind::Unknown(..)))
    }

    /// The commands of one of the ways whose variables [`Preconditions::of`] quantifies as it does
    /// the paths, by their positions.
    pub fn quantified(&mut self, ways: &[Way], position: usize) -> Vec<usize> {
        let start = Substitution::new(self.program.variables.len());
        let mut alone = |(commands, after): &Way| {
            let formula = self.before(commands, Quantifier::Forall, start.clone(), |_, state| {
                state.formula(after)
            });
            let mut bound = BTreeSet::new();
            formula.each_subformula(&mut |part| {
                if let Formula::Quantified(_, var, _) = part {
                    bound.insert(*var);
                }
            });
            let bindings = self.bindings(commands, &mut start.clone()).into_iter();
            let kept = bindings.filter(|(_, own)| {
                matches!(own, Binding::Chosen(var, _) | Binding::Defined(var, _) if bound.contains(var))
            });
            kept.map(|(position, _)| position).collect::<Vec<_>>()
        };
        let each: Vec<Vec<usize>> = ways.iter().map(&mut alone).collect();
        let (commands, mut all) = (ways[position].0, BTreeSet::from_iter(each[position].clone()));
        // What comes before a shared unknown value is bound once, if any of the ways needs it.
        for ((other, _), kept) in ways.iter().zip(each) {
            let common = commands.iter().zip(*other).take_while(|(a, b)| a == b).count();
            let shared = commands[..common].iter().rposition(|own| self.is_unknown(own));
            all.extend(kept.into_iter().filter(|own| Some(*own) < shared));
        }
        all.into_iter().collect()
    }

    /// Runs the commands on the state, and gives what they bind and assume, with their positions.
    fn bindings(&self, commands: &[Command], state: &mut Substitution) -> Vec<(usize, Binding)> {
        let binding = |(position, command): (usize, &Command)| {
            let binding = match command {
                Command::Assign(var, term) => match state.term(term) {
                    value if value.size() <= LARGEST_COPIED_TERM => {
                        state.set(*var, value);
                        return None;
                    }
                    value => Binding::Defined(state.refresh(*var), value),
                },
                Command::Havoc(var, range) => {
                    let chosen = state.refresh(*var);
                    let limits =
                        Formula::and(range.iter().map(|range| Formula::within(chosen, range)));
                    match self.is_unknown(command) {
                        true => Binding::Unknown(chosen, limits, *var),
                        false => Binding::Chosen(chosen, limits),
                    }
                }
                Command::Assume(test) | Command::Check(test, _) => {
                    Binding::Guard(state.formula(test))
                }
            };
            Some((position, binding))
        };
        commands.iter().enumerate().filter_map(binding).collect()
    }

    fn before(
        &mut self,
        commands: &[Command],
        paths: Quantifier,
        mut state: Substitution,
        after: impl FnOnce(&mut Self, &mut Substitution) -> Formula,
    ) -> Formula {
        let bindings = self.bindings(commands, &mut state);
        let bind = |quantifier: Quantifier, var, limits, body| {
            Formula::quantified(quantifier, var, quantifier.guarded(limits, body))
        };
        bindings.into_iter().rev().fold(after(self, &mut state), |body, (_, binding)| match binding
        {
            Binding::Guard(test) => paths.guarded(test, body),
            Binding::Chosen(var, _) | Binding::Unknown(var, ..) | Binding::Defined(var, _)
                if !body.mentions(var) =>
            {
                body
            }
            Binding::Chosen(var, limits) => bind(paths, var, limits, body),
            Binding::Defined(var, value) => bind(paths, var, Formula::eq(var, value), body),
            Binding::Unknown(var, limits, own) => {
                self.unknowns.insert(own);
                bind(self.stance.quantifier(), var, limits, body)
            }
        })
    }
}
