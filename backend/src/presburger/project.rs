//! Model-based projection: a part of a cube's shadow that has the cube's point in it.
//! A cube has finitely many such parts, whatever the points.

use std::collections::BTreeSet;

use muprove_ir::{BigInt, Term, Var};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::{Cube, Literal};

/// Up to so many pairs of a lower and an upper bound are combined, which needs no case split.
const MOST_PAIRS: usize = 16;

/// A literal's term as `coefficient · var + rest`.
struct Row {
    literal: Literal,
    coefficient: BigInt,
    rest: Term,
}

impl Cube {
    /// A cube over the `kept` variables, each point of which extends to a point of this one.
    pub fn projected(mut self, kept: impl Fn(Var) -> bool) -> Cube {
        let vars: BTreeSet<Var> = self.literals.iter().flat_map(|own| own.term().vars()).collect();
        vars.into_iter().rev().filter(|&var| !kept(var)).for_each(|var| self.remove(var));
        self
    }

    fn remove(&mut self, var: Var) {
        let mut rows = Vec::new();
        for literal in std::mem::take(&mut self.literals) {
            match literal.term().mentions(var).then(|| literal.term().isolate(var)).flatten() {
                Some((coefficient, rest)) => rows.push(Row { literal, coefficient, rest }),
                None => self.literals.push(literal),
            }
        }
        let equations = rows.iter().filter(|row| matches!(row.literal, Literal::Eq(_)));
        if let Some(pivot) = equations.min_by_key(|row| row.coefficient.abs()) {
            return self.substitute(&rows, &pivot.coefficient, &pivot.rest);
        }
        // With its remainder fixed, the variable stands for its quotient.
        let period = rows.iter().fold(BigInt::one(), |period, row| match &row.literal {
            Literal::Divides(modulus, _) => period.lcm(&(modulus / modulus.gcd(&row.coefficient))),
            _ => period,
        });
        let (quotient, remainder) = self.point[var.0].div_mod_floor(&period);
        self.point[var.0] = quotient;
        let mut bounds = Vec::new();
        for Row { literal, coefficient, rest } in rows {
            let rest = rest + &coefficient * &remainder;
            match literal {
                Literal::Divides(modulus, _) => self.add(Literal::Divides(modulus, rest)),
                _ => bounds.push(Row { literal, coefficient: coefficient * &period, rest }),
            }
        }
        if !self.add_dark_shadow(&bounds) {
            self.take_tightest(&bounds);
        }
    }

    /// Eliminates by the equation `coefficient · var + rest = 0`.
    fn substitute(&mut self, rows: &[Row], coefficient: &BigInt, rest: &Term) {
        let (size, scaled) = (coefficient.abs(), rest.clone().scale(&-coefficient.signum()));
        for row in rows {
            let term = row.rest.clone().scale(&size) + scaled.clone().scale(&row.coefficient);
            self.add(match &row.literal {
                Literal::Ge(_) => Literal::Ge(term),
                Literal::Eq(_) => Literal::Eq(term),
                Literal::Divides(modulus, _) => Literal::Divides(modulus * &size, term),
            });
        }
        self.add(Literal::Divides(size, scaled));
    }

    /// Says that each pair of bounds has an integer between them, if the point is far enough inside.
    fn add_dark_shadow(&mut self, bounds: &[Row]) -> bool {
        let (lower, upper): (Vec<&Row>, Vec<&Row>) =
            bounds.iter().partition(|row| row.coefficient.is_positive());
        if lower.len() * upper.len() > MOST_PAIRS {
            return false;
        }
        let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
        let gaps = pairs.map(|(low, high)| {
            let (a, b) = (&low.coefficient, &-&high.coefficient);
            high.rest.clone().scale(a) + low.rest.clone().scale(b) - (a - 1u8) * (b - 1u8)
        });
        let gaps: Vec<Term> = gaps.collect();
        let inside = gaps.iter().all(|gap| !self.value(gap).is_negative());
        gaps.into_iter().filter(|_| inside).for_each(|gap| self.add(Literal::Ge(gap)));
        inside
    }

    /// Gives the variable its least or its greatest value, by the bound that is tightest at the point.
    fn take_tightest(&mut self, bounds: &[Row]) {
        let tightest = |rising: bool| {
            let side = bounds.iter().filter(|row| row.coefficient.is_positive() == rising);
            side.min_by_key(|row| self.value(&row.rest).div_floor(&row.coefficient.abs()))
        };
        let ends = [true, false].into_iter().filter_map(tightest);
        let Some(end) = ends.min_by_key(|row| row.coefficient.abs()) else { return };
        let slack = self.value(&end.rest).mod_floor(&end.coefficient.abs());
        self.substitute(bounds, &end.coefficient, &(end.rest.clone() - slack));
    }
}
