//! The typed tree: a linked program for one target, with every conversion written out.

pub mod build;
pub mod check;
mod constant;
mod expression;
mod floats;
pub mod layout;
mod link;
mod outline;
pub mod print;
pub mod types;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut, RangeInclusive};

use muprove_ir::program::legend::Scope;
use muprove_ir::vocabulary::Watch;
use muprove_ir::{BigInt, Diagnostic, Span};

pub use expression::{Allocation, Builtin, Choice, Expr, Form, Threading};
pub use floats::Floating;
use layout::Layouts;
pub use link::{File, Linked, Linker, link};
use types::Type;

muprove_ir::index_type! {
    /// A position in [`Unit::objects`].
    ObjectId
}

muprove_ir::index_type! {
    /// A position in [`Unit::functions`].
    FunctionId
}

#[derive(Clone)]
pub struct Unit {
    pub layouts: Layouts,
    pub objects: Vec<Object>,
    pub functions: Vec<Function>,
    /// The constants of each enumeration, by its number.
    pub enumerators: BTreeMap<usize, Vec<(String, BigInt)>>,
    /// Whose the statics are, once the program is linked.
    pub scopes: BTreeMap<ObjectId, Scope>,
}

/// What runs, in this order. The initial state comes before the constructors.
#[derive(Clone)]
pub struct Entry {
    /// `init` in Cook and Koskinen's dialect.
    pub setup: Option<FunctionId>,
    pub constructors: Vec<FunctionId>,
    pub function: FunctionId,
    /// The library's function that makes `argv`, if the program uses that.
    pub arguments: Option<FunctionId>,
    /// What `exit` and the return from `main` call.
    pub finalisers: Vec<FunctionId>,
    pub errno: Option<ObjectId>,
    pub dialect: bool,
    /// For each parameter of a function other than `main`, what it points to if that is modelled.
    pub given: Option<Vec<Option<Pointee>>>,
    pub handlers: Vec<FunctionId>,
    /// Whether it can start a thread, and whether it uses any of the library's functions for threads.
    pub spawns: bool,
    pub threads: bool,
    pub watch: Watch,
    /// The automatic objects that the property names.
    pub watched: BTreeSet<ObjectId>,
}

/// A fresh object for a parameter of the entry function.
#[derive(Clone)]
pub enum Pointee {
    Elements(Type, u64),
    /// As many as the parameter at this position says.
    Counted(Type, usize),
    Text,
}

impl Entry {
    /// Whether more than one thread or handler may come to an object.
    pub fn is_shared(&self) -> bool {
        self.spawns || !self.handlers.is_empty()
    }

    pub fn is_concurrent(&self) -> bool {
        self.threads || self.is_shared()
    }
}

/// How many threads a program may start, besides its first. Handlers count too.
pub const MOST_THREADS: usize = 32;

#[derive(Clone)]
pub struct Object {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub origin: Origin,
    pub storage: Storage,
    pub start: Start,
    /// What an attribute or `_Alignas` asks for.
    pub aligned: Option<u64>,
    /// The call that its `cleanup` attribute asks for.
    pub cleanup: Option<Expr>,
    /// Whether it is the library's.
    pub library: bool,
    pub copies: Copies,
}

/// Whether each thread has an object of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copies {
    One,
    /// This is the first thread's. Those of the others follow each other, once there are any.
    PerThread(Option<ObjectId>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Declared,
    /// An undeclared variable of Cook and Koskinen's dialect.
    Implied,
    /// A store to it by name is no step, and nobody sees it.
    Temporary,
    String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Global,
    StaticLocal,
    Automatic,
}

/// How an object that is not automatic gets its first value.
#[derive(Clone)]
pub enum Start {
    /// It is only declared `extern`.
    Elsewhere,
    /// Zero, or for a global of Cook and Koskinen's dialect arbitrary.
    Default,
    Given(Initialiser),
    /// Its declaration has this error, which counts only if the program uses it.
    Broken(Diagnostic),
}

/// Values for parts of an object, each at its position in bits. A later one overrides an earlier one,
/// and the rest is zero.
pub type Initialiser = Vec<(u64, Expr)>;

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub ty: Type,
    /// Of its declarator.
    pub span: Span,
    pub noreturn: bool,
    pub library: bool,
    /// An error counts only if the function can be called.
    pub body: Option<Result<Body, Diagnostic>>,
}

#[derive(Clone)]
pub struct Body {
    /// Each with its declaration. The further arguments come in a block, whose address is the last.
    pub parameters: Vec<(ObjectId, Span)>,
    pub block: Block,
    /// The closing brace.
    pub end: Span,
    /// Whether a `goto` leads back.
    pub jumps_back: bool,
}

#[derive(Clone, Default)]
pub struct Block {
    /// The automatic objects that live as long as it does.
    pub objects: Vec<ObjectId>,
    pub statements: Vec<Statement>,
}

#[derive(Clone)]
pub enum Statement {
    Expression(Expr),
    Declare(ObjectId, Option<Initialiser>, Span),
    Block(Block),
    If(Test, Vec<Statement>, Vec<Statement>),
    Loop(Box<Loop>),
    Switch(Test, Vec<Statement>),
    /// The values, or none for the default, and the label's text.
    Case(Option<RangeInclusive<BigInt>>, String, Span),
    Label(String, Span),
    Goto(String, Span),
    Break(Span),
    Continue(Span),
    Return(Option<Expr>, Span),
}

/// The expression that a statement decides by, and the text that a trace shows for it.
#[derive(Clone)]
pub struct Test {
    pub value: Expr,
    pub header: Span,
}

#[derive(Clone)]
pub struct Loop {
    pub test: Option<Test>,
    /// Whether the test comes after the body.
    pub tests_last: bool,
    pub body: Vec<Statement>,
    pub span: Span,
    pub step: Option<Expr>,
}

impl Unit {
    /// In bytes, with the elements that an initialiser gives a flexible member.
    pub fn size(&self, object: &Object) -> Option<u64> {
        let Start::Given(items) = &object.start else { return self.layouts.size(&object.ty) };
        let ends = items.iter().map(|(at, value)| (at + self.layouts.bits(&value.ty)).div_ceil(8));
        Some(self.layouts.size(&object.ty)?.max(ends.max().unwrap_or(0)))
    }

    pub fn alignment(&self, object: &Object) -> u64 {
        self.layouts.preferred_alignment(&object.ty).max(object.aligned.unwrap_or(1))
    }
}

impl Function {
    pub fn result(&self) -> &Type {
        self.ty.signature().map_or(&self.ty, |signature| &signature.result)
    }

    /// Its body, if it has one without an error.
    pub fn code(&self) -> Option<&Body> {
        self.body.as_ref()?.as_ref().ok()
    }
}

impl Statement {
    /// Calls `visit` on the statement and each one inside it, but not inside its expressions.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Statement)) {
        visit(self);
        self.parts().for_each(|part| part.each(visit));
    }

    /// The statements right inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Statement> {
        let parts: [&[Statement]; 2] = match self {
            Statement::Block(Block { statements, .. }) | Statement::Switch(_, statements) => {
                [statements, &[]]
            }
            Statement::If(_, then, otherwise) => [then, otherwise],
            Statement::Loop(looping) => [&looping.body, &[]],
            _ => [&[], &[]],
        };
        parts.into_iter().flatten()
    }

    /// Its own expressions, without those of the statements inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Statement::Expression(value) | Statement::Return(Some(value), _) => vec![value],
            Statement::If(test, ..) | Statement::Switch(test, _) => vec![&test.value],
            Statement::Declare(_, items, _) => items.iter().flatten().map(|item| &item.1).collect(),
            Statement::Loop(own) => {
                own.test.iter().map(|test| &test.value).chain(&own.step).collect()
            }
            Statement::Block(_)
            | Statement::Case(..)
            | Statement::Label(..)
            | Statement::Goto(..)
            | Statement::Break(_)
            | Statement::Continue(_)
            | Statement::Return(None, _) => Vec::new(),
        }
    }
}

impl Block {
    /// Calls `visit` on every expression in it, at any depth.
    pub fn each_expression<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for statement in &self.statements {
            statement
                .each(&mut |own| own.expressions().into_iter().for_each(|own| own.each(visit)));
        }
    }
}

macro_rules! indexed {
    ($id:ty, $item:ty, $field:ident) => {
        impl Index<$id> for Unit {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    };
}

indexed!(ObjectId, Object, objects);
indexed!(FunctionId, Function, functions);
