//! What is left of a formula when each variable lies in an interval.

use muprove_ir::Junction;

use super::compile::{Code, Test, Value};
use super::interval::Interval;

/// The values of the variables, and the tests of several of them that are taken as true or false.
#[derive(Clone, Default)]
pub struct Case {
    pub values: Vec<Interval>,
    pub assumed: Vec<(usize, bool)>,
}

pub enum Rest<'a> {
    Known(bool),
    /// The test matters, and is true for only some of the values.
    Undecided(&'a Test),
    /// A call or a quantifier.
    Leaf(&'a Code),
    Junction(Junction, Vec<Rest<'a>>),
}

impl Case {
    pub fn rest<'a>(&self, code: &'a Code) -> Rest<'a> {
        let (junction, parts) = match code {
            Code::Bool(value) => return Rest::Known(*value),
            Code::Test(test, positive) => {
                return self
                    .truth(test)
                    .map_or(Rest::Undecided(test), |truth| Rest::Known(truth == *positive));
            }
            Code::Call(..) | Code::Quantified(..) => return Rest::Leaf(code),
            Code::Junction(junction, parts) => (*junction, parts),
        };
        let mut rest = Rest::Known(junction.unit());
        for part in parts {
            // Most parts compare a variable with a constant, and are not worth a call.
            if let Code::Test(Test { value: Value::Var(var), range, .. }, positive) = part {
                let (values, common) = (self.values[*var], self.values[*var].meet(*range));
                match (common == values) == *positive {
                    _ if common != values && !common.is_empty() => {}
                    truth if truth == junction.unit() => continue,
                    truth => return Rest::Known(truth),
                }
            }
            rest = match (rest, self.rest(part)) {
                (_, Rest::Known(value)) if value != junction.unit() => return Rest::Known(value),
                (only, Rest::Known(_)) | (Rest::Known(_), only) => only,
                (open @ Rest::Undecided(_), _) | (_, open @ Rest::Undecided(_)) => open,
                (Rest::Junction(own, mut all), more) if own == junction => {
                    all.push(more);
                    Rest::Junction(own, all)
                }
                (first, second) => Rest::Junction(junction, vec![first, second]),
            };
        }
        rest
    }

    /// Cases that together cover this one, and that decide the test.
    pub fn split(&self, test: &Test) -> Vec<Case> {
        let Value::Var(var) = test.value else {
            let assuming = |truth| Case {
                assumed: [&self.assumed[..], &[(test.number, truth)]].concat(),
                ..self.clone()
            };
            return vec![assuming(true), assuming(false)];
        };
        let parts =
            [Interval::up_to(test.range.low - 1), test.range, Interval::from(test.range.high + 1)];
        let parts = parts.into_iter().map(|part| part.meet(self.values[var]));
        parts.filter(|part| !part.is_empty()).map(|part| self.with(var, part)).collect()
    }

    pub fn with(&self, var: usize, values: Interval) -> Case {
        let mut case = self.clone();
        case.values.resize(case.values.len().max(var + 1), Interval::ALL);
        case.values[var] = values;
        case
    }

    pub fn value(&self, value: &Value) -> Interval {
        match value {
            Value::Var(var) => self.values[*var],
            Value::Sum(parts, offset) => parts
                .iter()
                .fold(*offset, |sum, (part, factor)| sum.plus(self.value(part).times(*factor))),
            Value::Binary(operator, both) => {
                self.value(&both[0]).apply(*operator, self.value(&both[1]))
            }
            Value::Choice(condition, both) => match self.rest(condition) {
                Rest::Known(truth) => self.value(&both[usize::from(!truth)]),
                _ => self.value(&both[0]).hull(self.value(&both[1])),
            },
        }
    }

    fn truth(&self, test: &Test) -> Option<bool> {
        let (values, assumed) = match test.value {
            Value::Var(var) => (self.values[var], &[][..]),
            _ => (self.value(&test.value), &self.assumed[..]),
        };
        match values.meet(test.range) {
            common if common.is_empty() => Some(false),
            common if common == values => Some(true),
            _ => assumed.iter().find(|own| own.0 == test.number).map(|own| own.1),
        }
    }
}
