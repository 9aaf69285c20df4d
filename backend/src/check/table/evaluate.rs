//! The values of terms and tests on known integers. One that is undefined or too large is `None`.

use muprove_ir::array::Access;
use muprove_ir::{Int, Junction, Operator, Relation};
use rustc_hash::FxHashMap;

use super::arrays::{Arrays, FIRST_ARRAY, Word};
use super::classes::{LARGEST_EDGE, Reads};
use super::unread::Unread;
use crate::check::code::{Expr, Test};

#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub word: Word,
    pub origin: Origin,
}

/// What a register is a copy of.
#[derive(Clone, Copy, Default)]
pub enum Origin {
    #[default]
    Computed,
    /// The bound variable at this position.
    Variable(u32),
    /// This word of the state that is being expanded.
    State(u32),
}

#[derive(Default)]
pub struct Values {
    pub registers: Vec<Slot>,
    /// The bound variables of the unfinished bodies, and where those of the present one start.
    pub locals: Vec<Reads>,
    pub base: usize,
    /// For each word of the state, whether it has been read.
    pub read: Vec<bool>,
    pub arrays: Arrays,
    pub unread: Unread,
    /// The array of each large constant of the code, which does not move.
    texts: FxHashMap<*const Int, Option<Word>>,
}

#[inline(always)]
fn holds(relation: Relation, value: Word) -> bool {
    match relation {
        Relation::Ge => value >= 0,
        Relation::Eq => value == 0,
        Relation::Ne => value != 0,
    }
}

impl Values {
    /// The commonest tests cost no call.
    #[inline(always)]
    pub fn test(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Atom(relation, Expr::Register(own)) => {
                Some(holds(*relation, self.shifted(*own, 1, 0)?))
            }
            Test::Atom(relation, Expr::Shifted(own, sign, offset)) => {
                Some(holds(*relation, self.shifted(*own, *sign, offset.small()?)?))
            }
            Test::Junction(junction, parts) if parts.is_empty() => Some(*junction == Junction::And),
            _ => self.compound(test),
        }
    }

    fn compound(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Atom(relation, expr) if self.locals.is_empty() => {
                Some(holds(*relation, self.integer(expr)?))
            }
            Test::Atom(relation, expr) => Some(holds(*relation, self.compared(expr)?)),
            Test::Junction(junction, parts) => {
                let unit = *junction == Junction::And;
                let mut truth = Some(unit);
                for part in parts {
                    match self.test(part) {
                        Some(own) if own != unit => return Some(own),
                        Some(_) => {}
                        None => truth = None,
                    }
                }
                truth
            }
            Test::Unsupported => None,
        }
    }

    /// Like [`Values::compared`], for a register.
    #[inline(always)]
    fn shifted(&mut self, register: usize, sign: i8, offset: Word) -> Option<Word> {
        let Slot { word, origin } = self.registers[register];
        match origin {
            Origin::Computed => {}
            Origin::State(position) => self.read[position as usize] = true,
            Origin::Variable(variable) => {
                self.locals[variable as usize].compared(sign.into(), offset)
            }
        }
        let word = self.unread.integer(word)?;
        if sign == 1 { offset.checked_add(word) } else { offset.checked_sub(word) }
    }

    /// A value of which only the sign matters. That tells little of the innermost variable in it.
    fn compared(&mut self, expr: &Expr) -> Option<Word> {
        let (variable, sign, rest) = match expr {
            Expr::Sum(summands, offset) => {
                let each = summands.iter().enumerate();
                let innermost = each
                    .filter_map(|(position, own)| Some((self.variable(&own.1)?, position)))
                    .max();
                let Some((variable, position)) = innermost else { return self.integer(expr) };
                let Some(sign @ (1 | -1)) = summands[position].0.small() else {
                    return self.integer(expr);
                };
                (
                    variable,
                    sign,
                    self.sum(summands[..position].iter().chain(&summands[position + 1..]), offset)?,
                )
            }
            _ if let Some(variable) = self.variable(expr) => (variable, 1, 0),
            _ => return self.integer(expr),
        };
        let reads = &mut self.locals[variable];
        reads.compared(sign, rest);
        rest.checked_add(sign.checked_mul(self.unread.integer(reads.value)?)?)
    }

    /// The bound variable that an expression is, or is a copy of.
    #[inline]
    fn variable(&self, expr: &Expr) -> Option<usize> {
        match expr {
            Expr::Local(depth) => Some(self.base + depth),
            Expr::Register(register)
                if let Origin::Variable(own) = self.registers[*register].origin =>
            {
                Some(own as usize)
            }
            _ => None,
        }
    }

    /// An argument. To pass on one of the first so many bound variables is not to read it.
    #[inline(always)]
    pub fn argument(&mut self, expr: &Expr, lasting: usize) -> Option<Slot> {
        Some(match expr {
            Expr::Register(register) => self.registers[*register],
            Expr::Local(depth) if self.base + depth < lasting => Slot {
                word: self.locals[self.base + depth].value,
                origin: Origin::Variable((self.base + depth) as u32),
            },
            _ => Slot { word: self.value(expr)?, origin: Origin::Computed },
        })
    }

    #[inline]
    pub fn read(&mut self, register: usize) -> Word {
        let Slot { word, origin } = self.registers[register];
        match origin {
            Origin::Computed => {}
            Origin::Variable(variable) => self.locals[variable as usize].all(),
            Origin::State(position) => self.read[position as usize] = true,
        }
        word
    }

    #[inline(always)]
    fn integer(&mut self, expr: &Expr) -> Option<Word> {
        let word = self.value(expr)?;
        self.unread.integer(word)
    }

    fn array(&mut self, expr: &Expr) -> Option<Word> {
        let word = self.value(expr)?;
        self.unread.known(word)
    }

    #[inline(always)]
    pub fn value(&mut self, expr: &Expr) -> Option<Word> {
        match expr {
            Expr::Register(register) => Some(self.read(*register)),
            Expr::Constant(value) if let small @ Some(..FIRST_ARRAY) = value.small() => small,
            Expr::Shifted(register, 1, offset) => {
                let value = self.read(*register);
                let value = self.unread.integer(value)?;
                offset.small()?.checked_add(value).filter(|&own| own < FIRST_ARRAY)
            }
            _ => self.computed(expr),
        }
    }

    fn computed(&mut self, expr: &Expr) -> Option<Word> {
        let integer = match expr {
            Expr::Constant(value) => {
                return value.small().filter(|&own| own < FIRST_ARRAY).or_else(|| {
                    *self.texts.entry(value).or_insert_with(|| self.arrays.of_integer(&value.big()))
                });
            }
            Expr::Register(register) => return Some(self.read(*register)),
            Expr::Local(depth) => {
                let reads = &mut self.locals[self.base + depth];
                reads.all();
                return Some(reads.value);
            }
            Expr::Ite(parts) => {
                let taken = if self.test(&parts.0)? { &parts.1 } else { &parts.2 };
                return self.value(taken);
            }
            Expr::Shifted(register, sign, offset) => {
                let value = self.read(*register);
                let value = self.unread.integer(value)?;
                if *sign == 1 {
                    offset.small()?.checked_add(value)
                } else {
                    offset.small()?.checked_sub(value)
                }?
            }
            Expr::Sum(summands, offset) => self.sum(summands.iter(), offset)?,
            Expr::Binary(operator, operands) => {
                let right = self.integer(&operands[1])?;
                let left = self.left(*operator, operands, right)?;
                Int::quick(*operator, left, right)?
            }
            Expr::Array(Access::Load(count), operands) => {
                let (array, at) = (self.array(&operands[0])?, self.integer(&operands[1])?);
                self.arrays.load(array, at, *count)?
            }
            Expr::Array(access, operands) => return self.changed(*access, operands),
        };
        Some(integer).filter(|&own| own < FIRST_ARRAY)
    }

    #[inline]
    fn sum<'a>(
        &mut self,
        summands: impl Iterator<Item = &'a (Int, Expr)>,
        offset: &Int,
    ) -> Option<Word> {
        let mut sum = offset.small()?;
        for (scale, summand) in summands {
            sum = match (scale.small()?, self.integer(summand)?) {
                (1, value) => sum.checked_add(value),
                (-1, value) => sum.checked_sub(value),
                (scale, value) => sum.checked_add(Int::quick(Operator::Mul, scale, value)?),
            }?;
        }
        Some(sum)
    }

    /// The left operand, of which a constant mask reads only low bits.
    fn left(&mut self, operator: Operator, operands: &[Expr; 2], right: Word) -> Option<Word> {
        let (Some(variable), Expr::Constant(_), 1..LARGEST_EDGE) =
            (self.variable(&operands[0]), &operands[1], right)
        else {
            return self.integer(&operands[0]);
        };
        let reads = &mut self.locals[variable];
        match operator {
            Operator::And => reads.low_bits(2 << right.ilog2()),
            Operator::Mod if right.count_ones() == 1 => reads.low_bits(right),
            _ => reads.all(),
        }
        self.unread.integer(reads.value)
    }

    fn changed(&mut self, access: Access, operands: &[Expr]) -> Option<Word> {
        let (array, at, third) =
            (self.array(&operands[0])?, self.integer(&operands[1])?, self.integer(&operands[2])?);
        match (access, operands) {
            (Access::Store(count), _) => self.arrays.store(array, at, count, third),
            (Access::Fill, [.., byte]) => {
                let byte = self.integer(byte)?;
                self.arrays.fill(array, at, third, byte)
            }
            (Access::Copy, [.., source, from]) => {
                let (source, from) = (self.array(source)?, self.integer(from)?);
                self.arrays.copy(array, at, third, source, from)
            }
            _ => None,
        }
    }
}
