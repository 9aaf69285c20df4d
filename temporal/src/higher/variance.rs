//! Finds out how each term depends on its variables, and refuses a fixpoint that is not monotone.

use std::collections::BTreeMap;

use muprove_ir::Diagnostic;

use super::{FunctionId, Higher, Name, Parameter, Term, TermId, Variance};
use crate::modal::reader::negated_variable;

pub fn infer(formula: &mut Higher) -> Result<(), Diagnostic> {
    // A call needs the variances of the parameters, which the body around it decides.
    loop {
        let earlier = formula.variances.clone();
        formula.free.clear();
        for term in (0..formula.terms.len()).map(TermId) {
            let free = free(formula, term);
            formula.free.push(free);
        }
        if formula.variances == earlier {
            break;
        }
    }
    for (number, function) in formula.functions.iter().enumerate() {
        let own = formula.free[function.body.0].get(&Name::Function(FunctionId(number)));
        if let Some(span) = own.and_then(|own| own.falls) {
            let help =
                "`!` and the left of `->` negate, and so does a function that negates its argument";
            return Err(negated_variable(&function.name, span).help(help));
        }
    }
    Ok(())
}

fn free(formula: &mut Higher, term: TermId) -> BTreeMap<Name, Variance> {
    let Higher { terms, functions, variances, free, .. } = formula;
    let (term, span) = &terms[term.0];
    let (rising, falling) = (
        Variance { rises: Some(*span), falls: None },
        Variance { rises: None, falls: Some(*span) },
    );
    let mut bind = |parameters: &[Parameter], body: TermId| {
        let mut rest = free[body.0].clone();
        for &own in parameters {
            variances[own.0].join(rest.remove(&Name::Parameter(own)).unwrap_or_default());
        }
        rest
    };
    let mut all = match term {
        Term::Atom(_) | Term::Not(_) | Term::Junction(..) | Term::Step(..) => BTreeMap::new(),
        Term::Parameter(own) => [(Name::Parameter(*own), rising)].into(),
        Term::Call(own, _) => [(Name::Function(*own), rising)].into(),
        Term::Let(own, [_, body]) => bind(&[*own], *body),
        Term::Solve(own, _) => {
            let mut rest = bind(&functions[own.0].parameters, functions[own.0].body);
            rest.remove(&Name::Function(*own));
            rest
        }
    };
    let operands: Vec<(TermId, Variance)> = match term {
        Term::Atom(_) | Term::Parameter(_) => Vec::new(),
        Term::Not(operand) => vec![(*operand, falling)],
        Term::Junction(_, operands) => operands.map(|operand| (operand, rising)).into(),
        Term::Step(_, _, operand) => vec![(*operand, rising)],
        Term::Let(own, [value, _]) => vec![(*value, variances[own.0])],
        Term::Solve(own, arguments) | Term::Call(own, arguments) => {
            let parameters = functions[own.0].parameters.iter().map(|own| variances[own.0]);
            arguments.iter().copied().zip(parameters).collect()
        }
    };
    for (operand, outer) in operands {
        free[operand.0]
            .iter()
            .for_each(|(name, inner)| all.entry(*name).or_default().join(inner.under(outer)));
    }
    all
}

impl Variance {
    fn join(&mut self, other: Variance) {
        *self = Variance { rises: self.rises.or(other.rises), falls: self.falls.or(other.falls) };
    }

    /// The same uses, in an operand on which the whole depends as `outer` says.
    fn under(self, outer: Variance) -> Variance {
        Variance {
            rises: outer.rises.and(self.rises).or(outer.falls.and(self.falls)),
            falls: outer.rises.and(self.falls).or(outer.falls.and(self.rises)),
        }
    }
}
