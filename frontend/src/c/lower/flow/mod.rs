//! Where each pointer may point, and which functions run: an inclusion-based analysis of the typed
//! tree. Each call of a library function, or of one that allocates, has a copy of its own.

mod offsets;
pub mod plan;
mod threads;
mod unset;
mod walk;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use muprove_ir::Span;
use muprove_ir::threads::ActorId;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::c::target::Rank;
use crate::c::typed::types::Type;
use crate::c::typed::{
    Allocation, Body, Builtin, Copies, Entry, Expr, Form, FunctionId, ObjectId, Statement, Unit,
};
pub use offsets::Offsets;
use threads::Actors;

/// An object with more places that hold something than this has them merged.
const MOST_PLACES: usize = 96;
/// Past so many copies of functions, further calls share one.
const MOST_INSTANCES: usize = 20_000;

muprove_ir::index_type! {
    /// A position in [`Facts::sites`].
    SiteId
}

muprove_ir::index_type! {
    /// A position in [`Facts::instances`].
    InstanceId
}

/// The identity of an expression or a block of the tree, which does not move.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(usize);

/// Where objects come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    Lasting(ObjectId),
    Automatic(InstanceId, ObjectId),
    Block(InstanceId, Key, Allocation),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Object(SiteId),
    Function(FunctionId),
    /// An address that the program has made from an integer.
    Integer,
    /// What a function without a body, or another file, has given.
    Foreign,
    /// The bytes of an integer, which may have been those of any pointer.
    Data,
    /// The value that an object without an initialiser starts with.
    Unset,
    /// Of an integer: it may come from an address in this object.
    Address(SiteId),
}

/// Each with the offsets into it.
pub type Targets = BTreeMap<Target, Offsets>;

/// What a value or an object may hold, by offset.
pub type Contents = BTreeMap<Offsets, Targets>;

#[derive(Default)]
pub struct Holding {
    pub contents: Contents,
    /// Whether the code names it, whether its address is taken, whether it is freed, and whether a
    /// value on its way out of its block may point to it.
    pub used: bool,
    pub taken: bool,
    pub freed: bool,
    pub leaves: bool,
    /// Whether a pointer to it is cast to one to characters, and whether a pointer may be copied to
    /// it byte by byte.
    pub punned: bool,
    pub pieced: bool,
    /// The blocks that it lives in, outermost first.
    pub blocks: Vec<Key>,
    /// For an array, the indices that are written as constants.
    pub elements: BTreeSet<u64>,
    /// For an allocation: its size if that is constant, the type that it is used as, and whether
    /// one call of its function may come to it again.
    pub size: Option<u64>,
    pub ty: Option<Type>,
    pub repeats: bool,
    /// The user's call that makes it.
    pub call: Option<Span>,
    /// The parameter of the entry function that it is made for.
    pub parameter: Option<ObjectId>,
}

/// A copy of a function.
#[derive(Default)]
pub struct Instance {
    pub returned: Contents,
    /// Each call of it, with a guess at how often one call of the caller makes that. Only 1 is sure.
    pub callers: BTreeMap<(InstanceId, Key), usize>,
    pub stores: BTreeSet<SiteId>,
}

/// A function, the call that has it to itself, and who runs it.
type Context = (Option<FunctionId>, Option<(InstanceId, Key)>, ActorId);

pub struct Facts<'a> {
    pub unit: &'a Unit,
    pub entry: &'a Entry,
    pub sites: IndexMap<Site, Holding, FxBuildHasher>,
    pub instances: IndexMap<Context, Instance>,
    callees: FxHashMap<(InstanceId, Key, FunctionId), InstanceId>,
    values: FxHashMap<(InstanceId, Key), Targets>,
    /// The characters that are stored as they were read, and may be parts of pointers.
    pieces: FxHashSet<(InstanceId, Key)>,
    /// What becomes an integer, and what a function without a body may come to.
    pub exposed: BTreeSet<Target>,
    pub escaped: BTreeSet<Target>,
    pub actors: Actors,
    changed: bool,
}

impl Key {
    pub fn of<T>(part: &T) -> Key {
        Key(std::ptr::from_ref(part).addr())
    }
}

impl Target {
    pub fn site(self) -> Option<SiteId> {
        if let Target::Object(site) = self { Some(site) } else { None }
    }
}

fn is_character(ty: &Type) -> bool {
    ty.integer().is_some_and(|own| own.bits == 8 && matches!(own.rank, Rank::Char | Rank::Plain))
}

/// The place of the character that a value is, as the same or another character type.
fn byte_read(value: &Expr) -> Option<&Expr> {
    is_character(&value.ty).then_some(())?;
    match &value.form {
        Form::Load(place)
            if !place.ty.volatile && !matches!(place.form, Form::Member(_, _, true)) =>
        {
            Some(place)
        }
        Form::Convert(operand) => byte_read(operand),
        _ => None,
    }
}

pub fn only(target: Target) -> Targets {
    [(target, Offsets::ZERO)].into()
}

/// Adds targets, and says whether that changes anything.
fn unite(all: &mut Targets, more: &Targets) -> bool {
    let mut changed = false;
    for (target, offsets) in more {
        let joined = all.get(target).map_or(*offsets, |known| known.join(*offsets));
        changed |= all.insert(*target, joined) != Some(joined);
    }
    changed
}

/// Adds contents that lie at the offsets `at`, and says whether that changes anything.
fn include(all: &mut Contents, more: &Contents, at: Offsets) -> bool {
    let mut changed = false;
    for (offsets, targets) in more.iter().filter(|own| !own.1.is_empty()) {
        let mut offsets = offsets.plus(at);
        if all.len() >= MOST_PLACES && !all.contains_key(&offsets) {
            let alike = all.iter().filter(|own| own.1.keys().eq(targets.keys()));
            offsets = alike.fold(offsets, |joined, own| joined.join(*own.0));
            offsets = if all.len() < 2 * MOST_PLACES { offsets } else { Offsets::ANY };
        }
        changed |= unite(all.entry(offsets).or_default(), targets);
    }
    changed
}

impl<'a> Facts<'a> {
    /// What runs before, around and after the entry function.
    pub const SETUP: InstanceId = InstanceId(0);

    pub fn of(unit: &'a Unit, entry: &'a Entry, foreign_volatiles: bool) -> Facts<'a> {
        let mut facts = Facts {
            unit,
            entry,
            sites: IndexMap::default(),
            instances: [((None, None, ActorId::MAIN), Instance::default())].into(),
            callees: FxHashMap::default(),
            values: FxHashMap::default(),
            pieces: FxHashSet::default(),
            exposed: BTreeSet::new(),
            escaped: BTreeSet::new(),
            actors: Actors::default(),
            changed: true,
        };
        while std::mem::take(&mut facts.changed) {
            let mut next = 0;
            while next < facts.instances.len() {
                walk::instance(&mut facts, InstanceId(next), foreign_volatiles);
                next += 1;
            }
        }
        facts
    }

    pub fn function(&self, instance: InstanceId) -> Option<FunctionId> {
        self.instances.get_index(instance.0).and_then(|own| own.0.0)
    }

    pub fn in_library(&self, instance: InstanceId) -> bool {
        self.function(instance).is_some_and(|own| self.unit[own].library)
    }

    pub fn site(&self, id: SiteId) -> (Site, &Holding) {
        let (site, holding) = self.sites.get_index(id.0).expect("a site's number is its position");
        (*site, holding)
    }

    /// The site of an object as an instance names it.
    pub fn site_of(&self, instance: InstanceId, object: ObjectId) -> Site {
        match (self.unit[object].storage, self.unit[object].copies) {
            (crate::c::typed::Storage::Automatic, _) => Site::Automatic(instance, object),
            (_, Copies::PerThread(Some(first)))
                if self.actor(instance).0 > self.entry.handlers.len() =>
            {
                Site::Lasting(ObjectId(first.0 + self.actor(instance).0 - 1))
            }
            _ => Site::Lasting(object),
        }
    }

    pub fn id(&self, site: Site) -> Option<SiteId> {
        self.sites.get_index_of(&site).map(SiteId)
    }

    /// Where the value of an expression may point.
    pub fn targets(&self, instance: InstanceId, value: &Expr) -> Targets {
        let mut all = self.values.get(&(instance, Key::of(value))).cloned().unwrap_or_default();
        all.remove(&Target::Unset);
        all
    }

    /// The place that a stored value is a byte of, if that may be a part of a pointer.
    pub fn piece<'e>(&self, instance: InstanceId, value: &'e Expr) -> Option<&'e Expr> {
        byte_read(value).filter(|_| self.pieces.contains(&(instance, Key::of(value))))
    }

    pub fn may_be_unset(&self, instance: InstanceId, value: &Expr) -> bool {
        self.values
            .get(&(instance, Key::of(value)))
            .is_some_and(|own| own.contains_key(&Target::Unset))
    }

    /// The copy of a function that a call runs.
    pub fn callee(
        &self,
        caller: InstanceId,
        call: Key,
        function: FunctionId,
    ) -> Option<InstanceId> {
        self.callees.get(&(caller, call, function)).copied()
    }

    /// The copy of a function that its calls share.
    pub fn shared(&self, function: FunctionId) -> Option<InstanceId> {
        self.instances.get_index_of(&(Some(function), None, ActorId::MAIN)).map(InstanceId)
    }

    /// The targets, and all that they lead to.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Target>) -> BTreeSet<Target> {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(target) = pending.pop() {
            let target =
                if let Target::Address(site) = target { Target::Object(site) } else { target };
            match target {
                _ if !seen.insert(target) => {}
                Target::Object(site) => {
                    pending.extend(self.site(site).1.contents.values().flat_map(Targets::keys))
                }
                Target::Foreign => pending.extend(&self.escaped),
                Target::Function(_)
                | Target::Integer
                | Target::Data
                | Target::Unset
                | Target::Address(_) => {}
            }
        }
        seen
    }

    /// Whether the property names one of its objects, which then needs one copy for all calls.
    fn is_watched(&self, body: &Body) -> bool {
        let mut found = body.parameters.iter().any(|own| self.entry.watched.contains(&own.0));
        for statement in body.block.statements.iter().filter(|_| !self.entry.watched.is_empty()) {
            statement.each(&mut |own| {
                found |=
                    matches!(own, Statement::Declare(id, ..) if self.entry.watched.contains(id))
            });
        }
        found
    }

    fn intern(&mut self, site: Site) -> SiteId {
        let entry = self.sites.entry(site);
        self.changed |= matches!(entry, indexmap::map::Entry::Vacant(_));
        let id = SiteId(entry.index());
        entry.or_default();
        id
    }

    fn instantiate(
        &mut self,
        caller: InstanceId,
        call: Key,
        function: FunctionId,
        turns: usize,
    ) -> InstanceId {
        if let Some(known) = self.callee(caller, call, function) {
            return known;
        }
        let mut copied = self.unit[function].library;
        if let Some(body) = self.unit[function]
            .code()
            .filter(|own| function != self.entry.function && !self.is_watched(own))
        {
            body.block.each_expression(&mut |own| {
                copied |= matches!(own.form, Form::Builtin(Builtin::Allocate(_), _))
            });
        }
        let context =
            |own: &InstanceId| self.instances.get_index(own.0).and_then(|own| Some(own.0.1?.0));
        let running = std::iter::successors(Some(caller), context)
            .find(|&own| self.function(own) == Some(function));
        let own = (copied && self.instances.len() < MOST_INSTANCES).then_some((caller, call));
        let id = running.unwrap_or_else(|| {
            let entry = self.instances.entry((Some(function), own, self.actor(caller)));
            let id = InstanceId(entry.index());
            entry.or_default();
            id
        });
        self.instances[id.0].callers.insert((caller, call), turns);
        self.callees.insert((caller, call, function), id);
        self.changed = true;
        id
    }
}

impl Holding {
    /// The offsets at which it may hold a pointer to an object or a function.
    pub fn pointers(&self) -> impl Iterator<Item = Offsets> {
        let real = |target: &Target| matches!(target, Target::Object(_) | Target::Function(_));
        self.contents.iter().filter(move |own| own.1.keys().any(real)).map(|own| *own.0)
    }
}
