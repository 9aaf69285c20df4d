//! Links the user's files, and those of the library that they need, into one program.

mod entry;
mod reach;
mod scopes;

use std::collections::{BTreeMap, HashMap, HashSet};

use muprove_ir::{Diagnostic, Sources, Span};

use super::check::scope::{Locals, Scope};
use super::check::{Checker, Role};
use super::layout::{Layouts, Member};
pub use super::outline::Outline;
use super::types::{Integer, Kind, Length, Type};
use super::{Copies, Entry, Function, FunctionId, Object, ObjectId, Origin, Start, Storage, Unit};
use crate::c::libc;
use crate::c::options::{Integers, Options};
use crate::c::read::{self, Tree};
use crate::c::target::{DataModel, Rank, Target};

type Result<T> = std::result::Result<T, Diagnostic>;

pub struct Linked {
    pub linker: Linker,
    pub entry: Entry,
    pub files: Vec<File>,
    pub integers: Integers,
    /// Whether the program can call a standard function that neither it nor the library declares.
    pub lacks_declarations: bool,
}

/// One of the user's files.
pub struct File {
    pub name: String,
    pub globals: Scope,
    /// Whether it has the entry function.
    pub home: bool,
}

/// Where a name with linkage is looked up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    /// Among the statics of the file with this number.
    File(usize),
    /// Among what the user defines.
    Program,
    /// Among all else.
    Library,
}

#[derive(Clone, Copy)]
enum Symbol {
    Object(ObjectId),
    Function(FunctionId),
}

#[derive(Clone)]
pub struct Linker {
    pub unit: Unit,
    symbols: HashMap<(Space, String), Symbol>,
    /// The external names that the user defines.
    defined: HashSet<String>,
    /// The files of the library that have been read.
    loaded: HashSet<String>,
    weak: HashSet<FunctionId>,
    /// The constructors and the destructors, each with its priority.
    around: [BTreeMap<FunctionId, u64>; 2],
    /// The functions that are called without a declaration.
    pub undeclared: HashSet<FunctionId>,
    pub strings: HashMap<(Integer, Vec<u32>), ObjectId>,
    /// The type of each enumeration, which is known only at its end.
    pub enumerations: Vec<Integer>,
    pub va_list: Type,
    pub dialect: bool,
    pub unbounded: bool,
    pub options: Options,
    pub locals: HashMap<FunctionId, Locals>,
    /// The length that a parameter is declared with, and for a variable length the object that gives it.
    pub lengths: HashMap<ObjectId, Length>,
    /// The watched names whose calls are none in the typed tree.
    pub unwatchable: HashSet<String>,
}

/// Each of the `others` is dropped once it is typed, which leaves its memory to the next.
pub fn link(
    first: &Tree,
    others: Vec<Tree>,
    sources: &mut Sources,
    options: &Options,
) -> Result<Linked> {
    let outlines = Vec::from_iter(
        [first]
            .into_iter()
            .chain(&others)
            .enumerate()
            .map(|(number, tree)| Outline::of(tree, number, false)),
    );
    let dialect = options.entry.is_none() && outlines.iter().any(|own| own.dialect);
    let integers =
        options.integers.unwrap_or(if dialect { Integers::Unbounded } else { Integers::Standard });
    let mut linker = Linker::new(options, dialect, integers == Integers::Unbounded);
    linker.defined = outlines.iter().flat_map(|own| own.externals.iter().cloned()).collect();
    let name = options.entry.as_deref().unwrap_or(if dialect { "body" } else { "main" });
    let home = outlines.iter().find(|own| own.defines(name));
    let mut files = Vec::new();
    let mut check = |tree: &Tree, outline: &Outline| {
        let mut own =
            Checker::new(&mut linker, tree, Role::File(outline, sources), Scope::new()).file()?;
        let (name, globals) =
            (sources.name(tree.whole.file).to_owned(), std::mem::take(own.globals()));
        files.push(File {
            name,
            globals,
            home: home.is_some_and(|own| own.number == outline.number),
        });
        Ok(())
    };
    check(first, &outlines[0])?;
    others.into_iter().zip(&outlines[1..]).try_for_each(|(tree, outline)| check(&tree, outline))?;
    let mut entry = linker.entry(name, home, Span { end: 0, ..first.whole })?;
    let lacks_declarations = linker.complete(&mut entry, sources)?;
    linker.unit.scopes = linker.scopes(&files);
    Ok(Linked { linker, entry, files, integers, lacks_declarations })
}

impl Object {
    /// An object that is declared and not defined.
    pub fn external(name: &str, ty: Type, span: Span) -> Object {
        let (origin, storage, start) = (Origin::Declared, Storage::Global, Start::Elsewhere);
        Object {
            name: name.to_owned(),
            ty,
            span,
            origin,
            storage,
            start,
            aligned: None,
            cleanup: None,
            library: true,
            copies: Copies::One,
        }
    }
}

impl Linker {
    fn new(options: &Options, dialect: bool, unbounded: bool) -> Linker {
        let target = Target::of(options.model());

        let mut layouts = Layouts { target, records: Vec::new() };
        let mut va_list = Type::from(target.integer(Rank::Plain, true)).pointer();
        if target.model == DataModel::Lp64 {
            let (id, rest) = (
                layouts.declare(false, Some("__va_list_tag".into())),
                target.integer(Rank::Int128, false),
            );
            let member =
                |ty| Member { name: None, ty, width: None, packed: true, aligned: Some(8) };
            layouts.define(id, vec![member(va_list), member(rest.into())], None, None);
            va_list = Type::from(Kind::Record(id)).array(Length::Fixed(1));
        }
        Linker {
            unit: Unit {
                layouts,
                objects: Vec::new(),
                scopes: BTreeMap::new(),
                functions: Vec::new(),
                enumerators: Default::default(),
            },
            symbols: HashMap::new(),
            defined: HashSet::new(),
            loaded: HashSet::new(),
            weak: HashSet::new(),
            around: Default::default(),
            undeclared: HashSet::new(),
            strings: HashMap::new(),
            enumerations: Vec::new(),
            va_list,
            dialect,
            unbounded,
            options: options.clone(),
            locals: HashMap::new(),
            lengths: HashMap::new(),
            unwatchable: HashSet::new(),
        }
    }

    pub fn add(&mut self, object: Object) -> ObjectId {
        self.unit.objects.push(object);
        ObjectId(self.unit.objects.len() - 1)
    }

    /// The type as it is now, if it is an enumeration that was incomplete.
    pub fn completed(&self, ty: &Type) -> Type {
        let number = ty.integer().and_then(|own| own.enumeration);
        number.map_or_else(
            || ty.clone(),
            |own| Type { kind: Kind::Integer(self.enumerations[own]), ..ty.clone() },
        )
    }

    fn key(&self, file: Option<&Outline>, name: &str) -> (Space, String) {
        let space = match file {
            Some(file) if file.statics.contains(name) => Space::File(file.number),
            _ if self.defined.contains(name) && file.is_none_or(|own| !own.library) => {
                Space::Program
            }
            _ => Space::Library,
        };
        (space, name.to_owned())
    }

    /// Whether the name is of something that the user defines, or that the file keeps to itself.
    pub fn has_own(&self, file: Option<&Outline>, name: &str) -> bool {
        self.key(file, name).0 != Space::Library
    }

    pub fn is_weak(&self, file: Option<&Outline>, name: &str) -> bool {
        matches!(self.symbols.get(&self.key(file, name)), Some(Symbol::Function(id)) if self.weak.contains(id))
    }

    pub fn note(
        &mut self,
        id: FunctionId,
        weak: bool,
        constructor: Option<u64>,
        destructor: Option<u64>,
    ) {
        self.weak.extend(weak.then_some(id));
        for (all, priority) in self.around.iter_mut().zip([constructor, destructor]) {
            all.extend(priority.map(|own| (id, own)));
        }
    }

    /// The symbol of a name, or of its `alias` if that is defined somewhere.
    fn symbol(
        &mut self,
        file: Option<&Outline>,
        name: &str,
        alias: Option<&str>,
        fresh: impl FnOnce(&mut Unit, &str) -> Symbol,
    ) -> Symbol {
        let alias = alias.filter(|own| {
            self.has_own(file, own) || libc::defines(own) && !self.has_own(file, name)
        });
        let (key, own) = (self.key(file, alias.unwrap_or(name)), self.key(file, name));
        let symbol = *self
            .symbols
            .entry(key)
            .or_insert_with(|| fresh(&mut self.unit, alias.unwrap_or(name)));
        self.symbols.entry(own).or_insert(symbol);
        symbol
    }

    pub fn function(
        &mut self,
        file: Option<&Outline>,
        name: &str,
        alias: Option<&str>,
        ty: &Type,
        span: Span,
    ) -> Result<FunctionId> {
        let symbol = self.symbol(file, name, alias, |unit, name| {
            unit.functions.push(Function {
                name: name.to_owned(),
                ty: ty.clone(),
                span,
                noreturn: false,
                library: false,
                body: None,
            });
            Symbol::Function(FunctionId(unit.functions.len() - 1))
        });
        if let Symbol::Function(id) = symbol {
            Ok(id)
        } else {
            Err(self.clash(name, symbol, file, span))
        }
    }

    pub fn object(
        &mut self,
        file: Option<&Outline>,
        name: &str,
        alias: Option<&str>,
        ty: &Type,
        span: Span,
    ) -> Result<ObjectId> {
        let symbol = self.symbol(file, name, alias, |unit, name| {
            unit.objects.push(Object::external(name, ty.clone(), span));
            Symbol::Object(ObjectId(unit.objects.len() - 1))
        });
        if let Symbol::Object(id) = symbol {
            Ok(id)
        } else {
            Err(self.clash(name, symbol, file, span))
        }
    }

    /// The error is placed in the user's text.
    fn clash(&self, name: &str, other: Symbol, file: Option<&Outline>, span: Span) -> Diagnostic {
        let span = match other {
            Symbol::Object(id) if file.is_some_and(|own| own.library) => self.unit[id].span,
            Symbol::Function(id) if file.is_some_and(|own| own.library) => self.unit[id].span,
            Symbol::Object(_) | Symbol::Function(_) => span,
        };
        Diagnostic::at(span, format!("`{name}` is already declared as something else"))
    }

    /// Reads a file of the library, unless that has been done.
    pub fn load(&mut self, name: &str, text: &str, sources: &mut Sources) -> Result<()> {
        if self.loaded.insert(name.to_owned()) {
            let file = sources.add(format!("<library>/{name}"), [libc::PRELUDE, text].concat());
            let tree = read::plain(sources, file)?;
            let outline = Outline::of(&tree, usize::MAX - self.loaded.len(), true);
            Checker::new(self, &tree, Role::File(&outline, sources), Scope::new()).file()?;
        }
        Ok(())
    }

    fn library_symbol(&mut self, name: &str, sources: &mut Sources) -> Result<Option<Symbol>> {
        libc::file_of(name)
            .into_iter()
            .try_for_each(|(file, text)| self.load(file, text, sources))?;
        Ok(self.symbols.get(&(Space::Library, name.to_owned())).copied())
    }

    pub fn library_function(
        &mut self,
        name: &str,
        sources: &mut Sources,
    ) -> Result<Option<FunctionId>> {
        let Some(Symbol::Function(id)) = self.library_symbol(name, sources)? else {
            return Ok(None);
        };
        Ok(self.unit[id].body.is_some().then_some(id))
    }
}
