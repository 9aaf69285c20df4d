//! Proves that a cycle of moves can be repeated for ever, by a condition that it keeps true.

use muprove_ir::strategy::{Standing, Strategy};
use muprove_ir::{BigInt, Formula, Junction, Operator, Quantifier, Relation, Term, Var};
use num_traits::Signed;

use super::guide::Guide;
use super::run::{Move, Recurrence, Symbolic};

/// A longer cycle counts only if it comes back to the same state.
const LONGEST_CYCLE: usize = 200;
/// How many turns are run to weed out guesses.
const SAMPLED_TURNS: usize = 16;

/// `values` are those before the cycle. It may be known to end with the `same` that matter.
pub fn recurrence(
    guide: &mut Guide,
    values: &[BigInt],
    cycle: &[&Move],
    inputs: &[BigInt],
    same: bool,
) -> Option<Recurrence> {
    let relevant: Vec<Var> = guide.relevant(cycle[0].place).collect();
    let found = |same_inputs| move |condition| Recurrence { condition, same_inputs };
    let short = cycle.len() <= LONGEST_CYCLE;
    let fixed =
        short.then(|| Turn::new(guide, cycle, Some(inputs))?.guessed(values, &relevant)).flatten();
    let this_state =
        || Formula::and(relevant.iter().map(|var| Formula::eq(*var, values[var.0].clone())));
    fixed.or_else(|| same.then(this_state)).map(found(true)).or_else(|| {
        let mut turn = (short && !inputs.is_empty()).then(|| Turn::new(guide, cycle, None))??;
        let claimed = guide.formula(cycle[0].task, cycle[0].place, false);
        let claimed = guide.strategy.condition(&claimed, &Standing::default());
        let enabled = turn.needs.clone().bind(Quantifier::Exists, turn.run.unknowns.clone());
        let enabled = guide.strategy.simplified(&enabled);
        let guesses =
            [enabled.clone(), sharpened(&enabled, values), Formula::and([enabled, claimed])];
        let condition = guesses
            .into_iter()
            .find(|guess| guess.evaluate(values) == Some(true) && turn.keeps(guess))?;
        Some(found(false)(guide.strategy.simplified(&condition)))
    })
}

/// One turn of the cycle, from unknown values.
struct Turn<'a> {
    strategy: &'a dyn Strategy,
    run: Symbolic,
    needs: Formula,
}

impl<'a> Turn<'a> {
    fn new(guide: &mut Guide<'a>, cycle: &[&Move], inputs: Option<&[BigInt]>) -> Option<Turn<'a>> {
        let (mut run, mut inputs) = (Symbolic::new(guide.variables), inputs.map(<[_]>::iter));
        for made in cycle {
            run.require(&guide.needs(made));
            run.step(made.transition(guide.graph)?, inputs.as_mut().map(|inputs| inputs as _))?;
        }
        Some(Turn {
            strategy: guide.strategy,
            needs: guide.strategy.simplified(&run.condition()),
            run,
        })
    }

    fn keeps(&mut self, condition: &Formula) -> bool {
        let again = Formula::and([self.needs.clone(), self.run.state.formula(condition)]);
        self.strategy.valid(
            &condition.clone().implies(again.bind(Quantifier::Exists, self.run.unknowns.clone())),
        )
    }

    /// The weakest condition that guessing finds, among those that are true of `values`.
    fn guessed(mut self, values: &[BigInt], relevant: &[Var]) -> Option<Formula> {
        let updates: Vec<Term> =
            relevant.iter().map(|var| self.run.state.term(&Term::var(*var))).collect();
        let mut samples = vec![values.to_vec()];
        for turn in 0..SAMPLED_TURNS {
            let mut next = samples[turn].clone();
            if self.needs.evaluate(&next) == Some(false) {
                return None;
            }
            for (var, update) in relevant.iter().zip(&updates) {
                // Repeated squaring outgrows what can be computed.
                next[var.0] =
                    update.evaluate(&samples[turn]).unwrap_or_else(|| samples[turn][var.0].clone());
            }
            samples.push(next);
        }
        let guards = self.needs.parts(Junction::And).to_vec();
        let mut sharp: Vec<Formula> = guards.iter().map(|guard| sharpened(guard, values)).collect();
        if self.keeps(&Formula::and(sharp.clone())) {
            for (position, guard) in guards.into_iter().enumerate() {
                let own = std::mem::replace(&mut sharp[position], guard);
                if own != sharp[position] && !self.keeps(&Formula::and(sharp.clone())) {
                    sharp[position] = own;
                }
            }
            return Some(self.strategy.simplified(&Formula::and(sharp)));
        }

        let mut guesses = self.guesses(values, relevant);
        guesses.retain(|guess| {
            guess.evaluate(values) == Some(true)
                && samples.iter().all(|sample| guess.evaluate(sample) != Some(false))
        });
        loop {
            let (count, all) =
                (guesses.len(), Formula::and(guesses.iter().cloned().chain([self.needs.clone()])));
            guesses.retain(|guess| {
                self.strategy.valid(&all.clone().implies(self.run.state.formula(guess)))
            });
            if guesses.len() == count {
                break;
            }
        }
        if !self.keeps(&Formula::and(guesses.clone())) {
            return None;
        }
        for position in (0..guesses.len()).rev() {
            let dropped = guesses.remove(position);
            if !self.keeps(&Formula::and(guesses.clone())) {
                guesses.insert(position, dropped);
            }
        }
        Some(self.strategy.simplified(&Formula::and(guesses)))
    }

    /// The most telling first: the guards, that they do not weaken, signs, and the values themselves.
    fn guesses(&mut self, values: &[BigInt], relevant: &[Var]) -> Vec<Formula> {
        let mut guesses = self.needs.parts(Junction::And).to_vec();
        let mut measures = Vec::new();
        sharpened(&self.needs, values).each_subformula(&mut |part| {
            if let Formula::Atom(_, term) = part {
                guesses.push(part.clone());
                measures.push(term.clone());
            }
        });
        for _ in 0..2 {
            measures =
                measures.iter().map(|measure| self.run.state.term(measure) - measure).collect();
            guesses.extend(
                measures.iter().flat_map(|growth| [Formula::ge(growth, 0), Formula::le(growth, 0)]),
            );
        }
        let shapes: [fn(Var, BigInt) -> [Formula; 2]; 4] = [
            |var, _| [Formula::ge(var, 0), Formula::le(var, 0)],
            |var, _| [Formula::gt(var, 0), Formula::lt(var, 0)],
            |var, _| {
                [Formula::eq, Formula::ne]
                    .map(|is| is(Term::binary(Operator::Rem, var.into(), 2.into()), 0))
            },
            |var, value| [Formula::ge(var, value.clone()), Formula::le(var, value)],
        ];
        for shape in shapes {
            guesses.extend(relevant.iter().flat_map(|&var| shape(var, values[var.0].clone())));
        }
        guesses
    }
}

/// A stronger formula that is still true of `values`: each `≠` becomes the `<` or `>` that is.
fn sharpened(formula: &Formula, values: &[BigInt]) -> Formula {
    match formula {
        Formula::Atom(Relation::Ne, term) => match term.evaluate(values) {
            Some(value) if value.is_negative() => Formula::lt(term, 0),
            Some(_) => Formula::gt(term, 0),
            None => formula.clone(),
        },
        Formula::Junction(junction, parts) => {
            Formula::junction(*junction, parts.iter().map(|part| sharpened(part, values)))
        }
        _ => formula.clone(),
    }
}
