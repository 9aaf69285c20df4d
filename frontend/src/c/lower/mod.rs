//! Lowers lang-c's tree to a goto program, from the entry function to whatever it can call.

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
mod jumps;
mod literal;
mod place;
mod pointers;
mod specifier;
mod statement;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use lang_c::ast::{self, ExternalDeclaration, FunctionDefinition, Initializer};
use lang_c::span::Node;
use muprove_ir::program::{Command, Ending, FunctionId, Instruction, Kind, NodeId, Variable};
use muprove_ir::{BigInt, Diagnostic, Factor, Formula, Program, Sources, Span, Term, Var};

use super::parse::Tree;
use super::scope::{Binding, Names, Scope};
use super::types::{Scalar, Type};
use jumps::Jumps;
use pointers::Pointers;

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
    Dialect,
    AnyResult(String),
    NeverReturns(String),
    Extern(String),
    LeftToRight(Span),
}

/// How a variable that exists before the first step gets its value.
enum Start<'a> {
    /// It is only declared `extern`.
    Elsewhere,
    Default,
    Arbitrary,
    Given(&'a Node<ast::Expression>),
    Constant(Term),
}

struct Lowerer<'a> {
    tree: &'a Tree,
    mode: Mode,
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
    starts: BTreeMap<Var, (Scalar, Start<'a>)>,
    /// The variables that the program mentions, of those only declared `extern`.
    read_externs: BTreeSet<Var>,
    volatile: BTreeSet<Var>,
    /// `main`'s `argc`.
    argument_count: Option<Var>,
    /// What the entry function declares, which a property can name.
    entry_locals: BTreeMap<String, Vec<(Binding, bool)>>,
    /// The function being lowered, and the type of its result.
    function: Option<(FunctionId, Type)>,
    jumps: Jumps,
    pointers: Pointers,
    /// The least and the greatest value of what is known to have those.
    ranges: HashMap<Factor, (BigInt, BigInt)>,
    /// What `&&`, `||` and `?:` have established, where they were lowered without a branch.
    reached: Vec<Formula>,
    assumptions: BTreeSet<Assumption>,
}

pub fn unit(tree: &Tree, sources: &Sources) -> Lower<Unit> {
    let mut lowerer = Lowerer::new(tree, Mode::Plain, Scope::new(), &[]);
    for item in &tree.unit.0 {
        match &item.node {
            ExternalDeclaration::Declaration(declaration) => lowerer.declaration(declaration)?,
            ExternalDeclaration::FunctionDefinition(function) => lowerer.define(function)?,
            ExternalDeclaration::StaticAssert(_) => {}
        }
    }
    if lowerer.in_dialect() {
        lowerer.mode = Mode::Dialect;
        lowerer.assumptions.insert(Assumption::Dialect);
    }

    lowerer.here = lowerer.program.add_node();
    let initialisers = lowerer.here;
    lowerer.run_initialisers()?;
    lowerer.run_entry()?;
    while let Some((id, definition)) = lowerer.unlowered.pop() {
        lowerer.function_body(id, definition)?;
    }
    lowerer.note_unreachable_labels();
    let own_property = lowerer.own_property();
    // Only now are all static locals and undeclared variables known.
    lowerer.here = Program::START;
    lowerer.set_starting_values();
    for command in std::mem::take(&mut lowerer.pointers).resolve(&mut lowerer.program)? {
        lowerer.silent(None, command);
    }
    lowerer.finish(None, Instruction::Goto(initialisers));

    let mut assumptions: Vec<String> =
        lowerer.assumptions.iter().map(|a| a.describe(sources)).collect();
    assumptions.dedup();
    Ok(Unit {
        assumptions,
        names: Names { globals: lowerer.scopes.swap_remove(0), locals: lowerer.entry_locals },
        program: lowerer.program,
        own_property,
    })
}

/// The condition that initialises the last declaration of `tree`.
pub fn atom(tree: &Tree, scope: Scope, hints: &[&str]) -> Lower<Formula> {
    if let Some(ExternalDeclaration::Declaration(last)) = tree.unit.0.last().map(|item| &item.node)
        && let [only] = last.node.declarators.as_slice()
        && let Some(Initializer::Expression(atom)) = only.node.initializer.as_ref().map(|i| &i.node)
    {
        return Lowerer::new(tree, Mode::Property, scope, hints).atom(atom);
    }
    Err(Diagnostic::at(tree.whole, "expected one C expression"))
}

impl<'a> Lowerer<'a> {
    fn new(tree: &'a Tree, mode: Mode, globals: Scope, hints: &'a [&'a str]) -> Lowerer<'a> {
        let mut program = Program::default();
        Lowerer {
            tree,
            mode,
            here: program.add_node(),
            program,
            scopes: vec![globals],
            hints,
            definitions: BTreeMap::new(),
            functions: HashMap::new(),
            unlowered: Vec::new(),
            calls_lowered: 0,
            starts: BTreeMap::new(),
            read_externs: BTreeSet::new(),
            volatile: BTreeSet::new(),
            argument_count: None,
            entry_locals: BTreeMap::new(),
            function: None,
            jumps: Jumps::default(),
            pointers: Pointers::default(),
            ranges: HashMap::new(),
            reached: Vec::new(),
            assumptions: [Assumption::Unbounded].into(),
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

    fn run_initialisers(&mut self) -> Lower<()> {
        let given = self.starts.iter().filter_map(|(var, (scalar, start))| match start {
            Start::Given(value) => Some((*var, *scalar, *value)),
            _ => None,
        });
        let mut given: Vec<_> = given.collect();
        given.sort_by_key(|(_, _, value)| value.span.start);
        for (var, scalar, value) in given {
            let term = self.term(value, scalar)?;
            self.silent(self.span(value), Command::Assign(var, term));
        }
        Ok(())
    }

    fn run_entry(&mut self) -> Lower<()> {
        let name = if self.mode == Mode::Dialect { "body" } else { "main" };
        if self.mode == Mode::Dialect {
            let (init, _) = self.function_id("init")?;
            self.enter(None, init, Vec::new(), None);
        }
        let (entry, _) = self.function_id(name)?;
        self.program.entry = Some(entry);
        self.emit(self.span(&self.definitions[name].node.declarator), Instruction::Begin);
        self.enter(None, entry, Vec::new(), None);
        self.finish(None, Instruction::End(Ending::Exit));
        Ok(())
    }

    fn set_starting_values(&mut self) {
        for (var, (scalar, start)) in std::mem::take(&mut self.starts) {
            let command = match start {
                Start::Constant(value) => Command::Assign(var, value),
                Start::Default if self.mode == Mode::Dialect => Command::Havoc(var, scalar.range()),
                Start::Default | Start::Given(_) => Command::Assign(var, 0.into()),
                Start::Arbitrary => Command::Havoc(var, scalar.range()),
                Start::Elsewhere => {
                    if self.read_externs.contains(&var) {
                        let name = self.program.variables[var.0].name.clone();
                        self.assumptions.insert(Assumption::Extern(name));
                    }
                    Command::Havoc(var, scalar.range())
                }
            };
            let given = matches!(command, Command::Assign(..))
                || self.program.variables[var.0].owner.is_some();
            self.pointers.foreign.extend((scalar.is_pointer() && !given).then_some(var));
            if !matches!(command, Command::Havoc(_, None)) {
                self.silent(None, command);
            }
        }
        if let Some(count) = self.argument_count {
            self.silent(None, Command::Assume(Formula::ge(count, 0)));
        }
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

    fn temporary(&mut self, name: &str) -> Var {
        self.program.add_variable(Variable {
            name: name.to_owned(),
            owner: self.owner(),
            kind: Kind::Temporary,
        })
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
