//! Typed expressions. The operands of each have the types that it computes in.

use muprove_ir::program::Ending;
use muprove_ir::{BigInt, Junction, Span};

use super::types::Type;
use super::{Block, Floating, FunctionId, Initialiser, ObjectId};
use crate::value::Binary;

#[derive(Clone)]
pub struct Expr {
    pub form: Form,
    pub ty: Type,
    pub span: Span,
}

/// The forms up to `Deref` designate a place, and the others give a value.
#[derive(Clone)]
pub enum Form {
    Object(ObjectId),
    Function(FunctionId),
    /// An automatic object that gets these values first.
    Literal(ObjectId, Initialiser),
    /// At so many bits, and whether it is a bit-field.
    Member(Box<Expr>, u64, bool),
    /// An array, and an index that must lie within its length. If only the address is taken, the
    /// index may be the length.
    Element {
        array: Box<Expr>,
        index: Box<Expr>,
        taken: bool,
    },
    Deref(Box<Expr>),

    Constant(BigInt),
    /// A value that is not modelled, of what is named in the plural, after the operands are evaluated.
    Unknown(&'static str, Vec<Expr>),
    Floating(Floating, Vec<Expr>),
    Load(Box<Expr>),
    /// Of a place, which for an array is that of its first element.
    Address(Box<Expr>),
    Convert(Box<Expr>),
    /// On integers of one type but for a shift's count, or a comparison of pointers.
    Binary(Binary, Box<[Expr; 2]>),
    /// A pointer, plus an integer times a size, or minus that if the flag is set.
    Offset(Box<[Expr; 3]>, bool),
    /// The difference of two pointers, divided by a size.
    Distance(Box<[Expr; 3]>),
    Not(Box<Expr>),
    Logical(Junction, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Comma(Vec<Expr>),
    Assign(Box<[Expr; 2]>),
    /// A place, an operand, and the new value in terms of `Current` and `Operand`. If the flag is set
    /// it gives the old value.
    Update(Box<[Expr; 3]>, bool),
    Current,
    Operand,
    /// Through a pointer, which for a direct call is the address of a function.
    Call(Box<Expr>, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// `({ …; value; })`
    Block(Box<Block>, Option<Box<Expr>>),
}

/// What C cannot say in C.
#[derive(Clone, Debug, PartialEq)]
pub enum Builtin {
    /// Any value of the type, from the call that a trace shows so.
    Input(String),
    /// A value from the first argument to the second.
    Between(Choice),
    Assume,
    Assert,
    End(Ending),
    /// `exit`, which calls the finalisers.
    Exit,
    /// Where the argument is true the run is not modelled from here on, because of what is named in
    /// the plural.
    Unmodelled(&'static str),
    /// Takes the size.
    Allocate(Allocation),
    Free,
    /// The size of the heap block that starts at a pointer.
    BlockSize,
    /// Each takes where to, where from or what with, and how many bytes, and gives the first.
    Copy {
        /// Whether the two may not overlap, unless they are the same.
        apart: bool,
    },
    Fill,
    /// Each takes a pointer and a number of bytes.
    Scramble(Choice),
    Readable,
    /// A call with these arguments of a function that a property watches, and that then ends the run.
    Called(String),
    /// Evaluates its argument as one step, if other threads could tell.
    Indivisible,
    /// Begins a section that is not interleaved, or if the flag is clear ends it.
    Section(bool),
    /// Switches interrupts off, or on.
    Mask(bool),
    Thread(Threading),
}

/// What the library's threads are made of. A thread's number is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threading {
    /// Starts a thread that calls the first argument on the others, and gives its number.
    Spawn,
    Current,
    /// The step is taken only when the argument is true.
    Await,
    /// Ends a step.
    Yield,
    /// Each takes the number of a field, which starts as 0, and that of a thread.
    Get,
    Set,
    /// Takes a field and a value, and clears it in any one thread that has it there, or in all of them.
    Wake {
        all: bool,
    },
    Quit,
}

/// Who picks a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Input,
    /// The opponent of each verdict.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Allocation {
    Malloc,
    Calloc,
    /// On the heap, and it never fails.
    Sure,
    Alloca,
}

impl Expr {
    pub fn new(form: Form, ty: impl Into<Type>, span: Span) -> Expr {
        Expr { form, ty: ty.into(), span }
    }

    pub fn is_place(&self) -> bool {
        matches!(
            self.form,
            Form::Object(_)
                | Form::Function(_)
                | Form::Literal(..)
                | Form::Member(..)
                | Form::Element { .. }
                | Form::Deref(_)
        )
    }

    /// The object that a place is a part of, unless it is reached through a pointer.
    pub fn root(&self) -> Option<ObjectId> {
        match &self.form {
            Form::Object(object) | Form::Literal(object, _) => Some(*object),
            Form::Member(whole, ..) | Form::Element { array: whole, .. } => whole.root(),
            _ => None,
        }
    }

    /// The function whose address it is.
    pub fn function(&self) -> Option<FunctionId> {
        match &self.form {
            Form::Address(place) if let Form::Function(function) = place.form => Some(function),
            _ => None,
        }
    }

    /// The expression inside its conversions.
    pub fn unconverted(&self) -> &Expr {
        if let Form::Convert(inner) = &self.form { inner.unconverted() } else { self }
    }

    /// In the order of evaluation. The statements of a block are none.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.form {
            Form::Object(_)
            | Form::Function(_)
            | Form::Constant(_)
            | Form::Current
            | Form::Operand => Vec::new(),
            Form::Literal(_, items) => items.iter().map(|item| &item.1).collect(),
            Form::Member(only, ..)
            | Form::Deref(only)
            | Form::Load(only)
            | Form::Address(only)
            | Form::Convert(only)
            | Form::Not(only) => vec![only],
            Form::Element { array, index, .. } => vec![array, index],
            Form::Binary(_, both) | Form::Logical(_, both) | Form::Assign(both) => {
                both.iter().collect()
            }
            Form::Offset(all, _)
            | Form::Distance(all)
            | Form::Conditional(all)
            | Form::Update(all, _) => all.iter().collect(),
            Form::Unknown(_, all)
            | Form::Floating(_, all)
            | Form::Comma(all)
            | Form::Builtin(_, all) => all.iter().collect(),
            Form::Call(callee, arguments) => [&**callee].into_iter().chain(arguments).collect(),
            Form::Block(_, value) => value.iter().map(|own| &**own).collect(),
        }
    }

    /// Calls `visit` on the expression and each one inside it.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        match &self.form {
            // The commonest forms need no list of their operands.
            Form::Load(only) | Form::Convert(only) | Form::Deref(only) | Form::Member(only, ..) => {
                return only.each(visit);
            }
            Form::Binary(_, both) | Form::Logical(_, both) | Form::Assign(both) => {
                return both.iter().for_each(|own| own.each(visit));
            }
            Form::Block(block, _) => block.each_expression(visit),
            _ => {}
        }
        self.operands().into_iter().for_each(|operand| operand.each(visit));
    }

    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.each(&mut |own| found |= test(own));
        found
    }
}
