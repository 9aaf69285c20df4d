//! What a parameter can be in a play.

use std::rc::Rc;

use muprove_ir::array::Layout;
use muprove_ir::strategy::Choice;
use muprove_ir::{BigInt, Formula, Int, Term, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Known(Int),
    /// An integer, as a term over symbols that is no constant.
    Symbolic(Rc<Term>),
    Array(Array),
}

pub type Array = Rc<Layout<Content>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// The bytes of an integer.
    Integer(Int),
    /// The bytes of a free symbol.
    Arbitrary(Var),
    /// An integer that was stored in so many bytes.
    Word(Value, u32),
    Repeated(Value),
    Patched(Rc<Patch>),
    /// The first array where the condition holds, and else the second.
    Either(Rc<(Formula, Array, Array)>),
}

/// A copy of which a place or the length is not known.
#[derive(Debug, PartialEq, Eq)]
pub struct Patch {
    pub below: Array,
    pub at: Term,
    pub count: Term,
    pub source: Array,
    pub from: Term,
}

impl Value {
    pub const ZERO: Value = Value::Known(Int::ZERO);

    /// `None` for an array.
    pub fn term(&self) -> Option<Term> {
        match self {
            Value::Known(value) => Some(value.big().into()),
            Value::Symbolic(term) => Some((**term).clone()),
            Value::Array(_) => None,
        }
    }
}

impl From<Term> for Value {
    fn from(term: Term) -> Value {
        match term.constant() {
            Some(value) => Value::Known(value.into()),
            None => Value::Symbolic(Rc::new(term)),
        }
    }
}

impl From<&Choice> for Value {
    fn from(choice: &Choice) -> Value {
        match choice {
            Choice::Integer(value) => Value::Known(value.into()),
            Choice::Bytes(bytes) => {
                let mut array = Layout::new(Content::Integer(Int::ZERO));
                for (at, byte) in bytes {
                    let byte = Content::Repeated(Value::Known(Int::new((*byte).into())));
                    array.write(&BigInt::from(at.clone()).into(), &Int::new(1), byte);
                }
                Value::Array(Rc::new(array))
            }
        }
    }
}
