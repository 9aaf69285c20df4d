//! Lowers lang-c's tree to a goto program, from the entry function to whatever it can call.

mod access;
mod arithmetic;
mod builtin;
mod call;
mod condition;
mod convert;
mod declaration;
mod dialect;
mod effects;
mod expression;
mod function;
mod infix;
mod initialiser;
mod jumps;
mod library;
mod literal;
mod measure;
mod memory;
mod object;
mod place;
mod points_to;
mod record;
mod resolve;
mod setup;
mod specifier;
mod statement;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use lang_c::ast::{self, ExternalDeclaration, FunctionDefinition, Initializer};
use lang_c::span::Node;
use muprove_ir::program::{Command, FunctionId, Instruction, NodeId};
use muprove_ir::{BigInt, Diagnostic, Factor, Formula, Program, Sources, Span, Var};

use super::layout::Types;
use super::parse::Tree;
use super::scope::{Binding, Names, Object, Scope};
use super::types::{Integers, Type};
use jumps::Jumps;
use memory::Memory;
use object::Plan;
use setup::Start;

type Lower<T> = Result<T, Diagnostic>;

/// A lowered file.
pub struct Unit {
    pub program: Program,
    pub names: Names,
    /// What `__phi` returns, in the property grammar.
    pub own_property: Option<Lower<String>>,
    pub assumptions: Vec<String>,
}

/// Where the code that is being lowered stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    /// Cook and Koskinen's dialect.
    Dialect,
    Property,
}

/// What a verdict takes for granted about the program.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Assumption {
    Unbounded,
    Wrapping,
    Dialect,
    AnyResult(String),
    Clobbers(String),
    NeverReturns(String),
    Extern(String),
    LeftToRight(Span),
    StructsFirst(Span),
}

struct Lowerer<'a> {
    tree: &'a Tree,
    mode: Mode,
    integers: Integers,
    program: Program,
    /// The node that the next instruction goes into.
    here: NodeId,
    /// The file's scope first, the innermost last.
    scopes: Vec<Scope>,
    /// More names to suggest for an unknown one.
    hints: &'a [&'a str],
    definitions: BTreeMap<&'a str, &'a Node<FunctionDefinition>>,
    functions: HashMap<&'a str, FunctionId>,
    unlowered: Vec<(FunctionId, &'a Node<FunctionDefinition>)>,
    /// How many calls of functions with a body there are so far.
    calls_lowered: usize,
    types: Types,
    /// The struct or union that the specifier at each offset defines.
    records: HashMap<usize, Type>,
    /// How many objects there are.
    objects: usize,
    carriers: HashMap<Type, Rc<Object>>,
    plan: &'a Plan,
    /// The plan for the next lowering.
    learnt: Plan,
    /// The node that the next part of the set-up goes into.
    setup: NodeId,
    /// By their numbers: the objects that the set-up gives values, those whose initialiser is
    /// lowered, and those that the program mentions.
    starts: BTreeMap<usize, (Rc<Object>, Start<'a>)>,
    initialised: BTreeSet<usize>,
    mentioned: BTreeSet<usize>,
    /// `main`'s `argc`.
    argument_count: Option<Var>,
    /// What the entry function declares, which a property can name.
    entry_locals: BTreeMap<String, Vec<(Binding, bool)>>,
    /// The function being lowered, and the type of its result.
    function: Option<(FunctionId, Type)>,
    jumps: Jumps,
    memory: Memory,
    /// The least and the greatest value of what is known to have those.
    ranges: HashMap<Factor, (BigInt, BigInt)>,
    /// What `&&`, `||` and `?:` have established, where they were lowered without a branch.
    reached: Vec<Formula>,
    assumptions: BTreeSet<Assumption>,
}

pub fn unit(tree: &Tree, sources: &Sources, integers: Integers) -> Lower<Unit> {
    let mut plan = Plan::default();
    loop {
        let mut lowerer = Lowerer::new(tree, Mode::Plain, integers, &plan);
        lowerer.file()?;
        if lowerer.learnt != plan {
            plan = lowerer.learnt;
            continue;
        }
        lowerer.note_unreachable_labels();
        let own_property = lowerer.own_property();
        let superseded = |own: &&Assumption| matches!(own, Assumption::AnyResult(name) if lowerer.assumptions.contains(&Assumption::Clobbers(name.clone())));
        let assumptions = lowerer.assumptions.iter().filter(|own| !superseded(own));
        let mut assumptions: Vec<String> = assumptions.map(|own| own.describe(sources)).collect();
        assumptions.dedup();
        let (globals, locals) = (lowerer.scopes.swap_remove(0), lowerer.entry_locals);
        let names = Names { globals, locals, types: lowerer.types, integers };
        return Ok(Unit { assumptions, names, program: lowerer.program, own_property });
    }
}

/// The condition that initialises the last declaration of `tree`.
pub fn atom(tree: &Tree, scope: Scope, names: &Names, hints: &[&str]) -> Lower<Formula> {
    if let Some(ExternalDeclaration::Declaration(last)) = tree.unit.0.last().map(|item| &item.node)
        && let [only] = last.node.declarators.as_slice()
        && let Some(Initializer::Expression(atom)) = only.node.initializer.as_ref().map(|i| &i.node)
    {
        let (plan, types) = (Plan::default(), names.types.clone());
        let empty = Lowerer::new(tree, Mode::Property, names.integers, &plan);
        return Lowerer { scopes: vec![scope], hints, types, ..empty }.atom(atom);
    }
    Err(Diagnostic::at(tree.whole, "expected one C expression"))
}

impl<'a> Lowerer<'a> {
    fn new(tree: &'a Tree, mode: Mode, integers: Integers, plan: &'a Plan) -> Lowerer<'a> {
        let mut program = Program::default();
        Lowerer {
            tree,
            mode,
            integers,
            here: program.add_node(),
            program,
            scopes: vec![Scope::new()],
            hints: &[],
            definitions: BTreeMap::new(),
            functions: HashMap::new(),
            unlowered: Vec::new(),
            calls_lowered: 0,
            starts: BTreeMap::new(),
            types: Types::default(),
            records: HashMap::new(),
            objects: 0,
            carriers: HashMap::new(),
            plan,
            learnt: plan.clone(),
            setup: Program::START,
            initialised: BTreeSet::new(),
            mentioned: BTreeSet::new(),
            argument_count: None,
            entry_locals: BTreeMap::new(),
            function: None,
            jumps: Jumps::default(),
            memory: Memory::default(),
            ranges: HashMap::new(),
            reached: Vec::new(),
            assumptions: [if integers == Integers::Wrap {
                Assumption::Wrapping
            } else {
                Assumption::Unbounded
            }]
            .into(),
        }
    }

    /// The condition that an atom of a property states.
    fn atom(&mut self, atom: &'a Node<ast::Expression>) -> Lower<Formula> {
        let effects = self.effects_of(atom);
        if effects.any() || effects.chooses {
            let message = "a property can neither call a function nor change a variable";
            return Err(Diagnostic::at(self.span(atom), message));
        }
        self.condition(atom)
    }

    fn file(&mut self) -> Lower<()> {
        for item in &self.tree.unit.0 {
            match &item.node {
                ExternalDeclaration::Declaration(declaration) => self.declaration(declaration)?,
                ExternalDeclaration::FunctionDefinition(function) => self.define(function)?,
                ExternalDeclaration::StaticAssert(_) => {}
            }
        }
        if self.in_dialect() {
            self.mode = Mode::Dialect;
            self.assumptions.insert(Assumption::Dialect);
        }
        self.whole_program()
    }

    fn span<T>(&self, node: &Node<T>) -> Span {
        self.tree.origin(node.span)
    }

    /// The error for a construct, named in the plural, that is not modelled.
    fn refuse<T>(&self, node: &Node<T>, what: &str) -> Diagnostic {
        Diagnostic::at(self.span(node), format!("{what} are not supported"))
    }

    /// Puts an instruction that goes on to a new node here, and moves to that node.
    fn emit(
        &mut self,
        span: impl Into<Option<Span>>,
        instruction: impl FnOnce(NodeId) -> Instruction,
    ) {
        self.here = self.program.fill(self.here, span.into(), instruction);
    }

    /// Puts an instruction here after which the code that follows is unreachable.
    fn finish(&mut self, span: impl Into<Option<Span>>, instruction: Instruction) {
        self.emit(span, |_| instruction);
    }

    fn silent(&mut self, span: impl Into<Option<Span>>, command: Command) {
        self.emit(span, |next| Instruction::Silent(command, next));
    }

    fn step(&mut self, span: Span, command: Command) {
        self.emit(span, |next| Instruction::Step(command, next));
    }

    /// Jumps to `target` and goes on at `next`.
    fn goto_then(&mut self, target: NodeId, next: NodeId) {
        self.program[self.here].instruction = Instruction::Goto(target);
        self.here = next;
    }

    fn owner(&self) -> Option<FunctionId> {
        self.function.as_ref().map(|(id, _)| *id)
    }

    fn lookup(&self, name: &str) -> Option<&Binding> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    fn bind(&mut self, name: &str, binding: Binding) {
        let depth = self.scopes.len() - 1;
        if depth > 0
            && self.owner() == self.program.entry
            && !matches!(binding, Binding::Function { .. })
        {
            self.entry_locals
                .entry(name.to_owned())
                .or_default()
                .push((binding.clone(), depth == 1));
        }
        self.scopes[depth].insert(name.to_owned(), binding);
    }
}

impl Assumption {
    fn describe(&self, sources: &Sources) -> String {
        match self {
            Assumption::Unbounded => "int and long are unbounded".into(),
            Assumption::Wrapping => "int and long have 32 and 64 bits, and wrap".into(),
            Assumption::Clobbers(name) => format!(
                "{name}() has no body: it returns any value and changes only what its arguments lead to"
            ),
            Assumption::StructsFirst(span) => format!(
                "the structs among the arguments at {} are evaluated first",
                sources.place(*span)
            ),
            Assumption::Dialect => {
                "the program is body(), started after init(), as in Cook and Koskinen's dialect"
                    .into()
            }
            Assumption::AnyResult(name) => {
                format!("{name}() has no body: it returns any value and changes nothing")
            }
            Assumption::NeverReturns(name) => {
                format!("{name}() has no body and is declared noreturn: it ends the run")
            }
            Assumption::Extern(name) => {
                format!("{name} is not defined here: it starts with any value")
            }
            Assumption::LeftToRight(span) => {
                format!("the operands at {} are evaluated from left to right", sources.place(*span))
            }
        }
    }
}
