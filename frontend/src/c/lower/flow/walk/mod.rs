//! One pass of the analysis over one copy of a function.

mod call;
mod contents;
mod turns;

use std::collections::{BTreeSet, HashMap};

use num_traits::ToPrimitive;

use super::unset::doubted;
use super::{
    Contents, Facts, InstanceId, Key, Offsets, Site, SiteId, Target, Targets, include, only, unite,
};
use crate::c::typed::types::Type;
use crate::c::typed::{
    Allocation, Block, Builtin, Expr, Form, Initialiser, ObjectId, Pointee, Start, Statement,
    Storage,
};
use crate::value::Binary;

struct Walk<'f, 'a> {
    facts: &'f mut Facts<'a>,
    instance: InstanceId,
    /// Whether a volatile global is an input.
    foreign_volatiles: bool,
    /// A guess at how often the code runs in this call. It is 1 only if it cannot run again.
    turns: usize,
    /// The constants that automatic objects are declared with, in a program with threads.
    first_values: HashMap<ObjectId, usize>,
    blocks: Vec<Key>,
    /// See [`doubted`]. Most functions declare nothing without an initialiser, and never ask.
    doubted: Option<BTreeSet<ObjectId>>,
    /// `Current` and `Operand` of the innermost update.
    update: [Contents; 2],
}

pub fn instance(facts: &mut Facts, instance: InstanceId, foreign_volatiles: bool) {
    let body = facts.function(instance).and_then(|own| facts.unit[own].code());
    let turns = if body.is_some_and(|own| own.jumps_back) { turns::SOME } else { 1 };
    let mut walk = Walk {
        facts,
        instance,
        foreign_volatiles,
        turns,
        first_values: HashMap::new(),
        blocks: Vec::new(),
        doubted: None,
        update: Default::default(),
    };
    match body {
        Some(body) => _ = walk.block(&body.block, None),
        None => walk.setup(),
    }
}

fn scalar(targets: Targets) -> Contents {
    if targets.is_empty() { Contents::new() } else { [(Offsets::ZERO, targets)].into() }
}

fn flat(contents: &Contents) -> Targets {
    let mut all = Targets::new();
    contents.values().for_each(|own| _ = unite(&mut all, own));
    all
}

fn shifted(mut targets: Targets, by: Offsets) -> Targets {
    targets.values_mut().for_each(|own| *own = own.plus(by));
    targets
}

fn anywhere(target: Target) -> Contents {
    [(Offsets::ANY, only(target))].into()
}

impl Walk<'_, '_> {
    fn setup(&mut self) {
        let (unit, entry) = (self.facts.unit, self.facts.entry);
        for (number, object) in unit.objects.iter().enumerate() {
            let site = Site::Lasting(ObjectId(number));
            if self.facts.id(site).is_none() && !crate::c::lower::setup::starts_first(object) {
                continue;
            }
            let site = self.facts.intern(site);
            match &object.start {
                Start::Given(items) => self.initialise(site, items),
                Start::Default if !entry.dialect => {}
                _ => self.store(&only(Target::Object(site)), &anywhere(Target::Foreign)),
            }
        }
        for function in entry.setup.iter().chain(&entry.constructors).chain(&entry.finalisers) {
            self.enter(Key::of(function), *function, Vec::new());
        }
        let vector =
            entry.arguments.map(|own| self.enter(Key::of(&entry.arguments), own, Vec::new()));
        let foreign = scalar(only(Target::Foreign));
        let arguments = match &entry.given {
            Some(all) => {
                all.iter().enumerate().map(|(position, own)| self.given(position, own)).collect()
            }
            None => vec![Contents::new(), vector.unwrap_or(foreign.clone()), foreign],
        };
        while let Some(handler) = entry.handlers.get(self.facts.actors.roots.len()) {
            self.facts.add_actor(*handler);
        }
        self.enter(Key::of(&entry.function), entry.function, arguments);
    }

    /// What the entry function's parameter at a position holds.
    fn given(&mut self, position: usize, pointee: &Option<Pointee>) -> Contents {
        let unit = self.facts.unit;
        let parameter =
            unit[self.facts.entry.function].code().map(|own| own.parameters[position].0);
        let Some(own) = pointee else { return anywhere(Target::Foreign) };
        let site =
            self.facts.intern(Site::Block(self.instance, Key::of(pointee), Allocation::Sure));
        let holding = &mut self.facts.sites[site.0];
        (holding.taken, holding.parameter) = (true, parameter);
        if let Pointee::Elements(ty, count) = own {
            (holding.ty, holding.size) =
                (Some(ty.clone()), unit.layouts.size(ty).and_then(|own| own.checked_mul(*count)));
        }
        self.store(&only(Target::Object(site)), &anywhere(Target::Foreign));
        scalar(only(Target::Object(site)))
    }

    fn object(&mut self, object: ObjectId) -> SiteId {
        let site = self.facts.intern(self.facts.site_of(self.instance, object));
        self.facts.sites[site.0].used = true;
        site
    }

    fn block(&mut self, block: &Block, value: Option<&Expr>) -> Contents {
        self.blocks.push(Key::of(block));
        block.statements.iter().for_each(|own| self.statement(own));
        let value = value.map(|own| self.value(own)).unwrap_or_default();
        for &object in &block.objects {
            let site = self.object(object);
            self.facts.sites[site.0].blocks.clone_from(&self.blocks);
            self.facts.unit[object].cleanup.iter().for_each(|call| _ = self.value(call));
        }
        self.leave(&value);
        self.blocks.pop();
        value
    }

    /// Notes a value that outlives the innermost block.
    fn leave(&mut self, value: &Contents) {
        for target in flat(value).into_keys() {
            if let Target::Object(id) | Target::Address(id) = target
                && let (Site::Automatic(owner, _) | Site::Block(owner, _, Allocation::Alloca), _) =
                    self.facts.site(id)
                && owner == self.instance
            {
                let holding = &mut self.facts.sites[id.0];
                holding.leaves |= holding.blocks.starts_with(&self.blocks);
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Declare(object, items, _) => {
                let site = self.object(*object);
                items.iter().for_each(|items| self.initialise(site, items));
                if let Some([(_, value)]) = items.as_deref() {
                    self.note_value(*object, value);
                }
                if items.is_none()
                    && self
                        .doubted
                        .get_or_insert_with(|| {
                            let body = self
                                .facts
                                .function(self.instance)
                                .and_then(|own| self.facts.unit[own].code());
                            body.map(|own| doubted(&own.block)).unwrap_or_default()
                        })
                        .contains(object)
                    && self.facts.unit[*object].storage == Storage::Automatic
                {
                    self.leave_unset(site);
                }
            }
            Statement::Block(block) => _ = self.block(block, None),
            Statement::Return(Some(value), _) => {
                let (value, inner) = (self.value(value), self.blocks.split_off(1));
                self.leave(&value);
                self.blocks.extend(inner);
                self.facts.changed |= include(
                    &mut self.facts.instances[self.instance.0].returned,
                    &value,
                    Offsets::ZERO,
                );
            }
            _ => {
                let outer = self.turns;
                if let Statement::Loop(own) = statement {
                    self.turns = outer.saturating_mul(self.guess(own));
                }
                statement.expressions().into_iter().for_each(|own| _ = self.value(own));
                statement.parts().for_each(|own| self.statement(own));
                self.turns = outer;
            }
        }
    }

    fn leave_unset(&mut self, site: SiteId) {
        let contents = &mut self.facts.sites[site.0].contents;
        self.facts.changed |= include(contents, &anywhere(Target::Unset), Offsets::ZERO);
    }

    fn initialise(&mut self, site: SiteId, items: &Initialiser) {
        for (at, value) in items {
            let contents = self.value(value);
            self.assign(
                &shifted(only(Target::Object(site)), Offsets::at(at / 8)),
                value,
                &contents,
            );
        }
    }

    fn place(&mut self, place: &Expr) -> Targets {
        let layouts = &self.facts.unit.layouts;
        match &place.form {
            Form::Object(object) => only(Target::Object(self.object(*object))),
            Form::Function(function) => only(Target::Function(*function)),
            Form::Literal(object, items) => {
                let site = self.object(*object);
                self.initialise(site, items);
                only(Target::Object(site))
            }
            Form::Member(whole, at, _) => shifted(self.place(whole), Offsets::at(at / 8)),
            Form::Element { array, index, taken } => {
                if let (Form::Object(object), Some(index), false) =
                    (&array.form, index.constant(layouts).and_then(|own| own.to_u64()), taken)
                {
                    let site = self.object(*object);
                    self.facts.sites[site.0].elements.insert(index);
                }
                self.value(index);
                let distance = self.distance(index, layouts.size(&place.ty), false);
                shifted(self.place(array), distance)
            }
            Form::Deref(pointer) => flat(&self.value(pointer)),
            _ => unreachable!("only a place is stored to, read or has an address"),
        }
    }

    fn distance(&self, index: &Expr, size: Option<u64>, back: bool) -> Offsets {
        // Where the operators cannot overflow, the lowering has the same value.
        let plain = !index.any(|own| matches!(own.form, Form::Binary(..)));
        match (index.constant(&self.facts.unit.layouts), size) {
            (Some(index), Some(size)) if plain || index.bits() < 14 => {
                Offsets::of_number(&(if back { -index } else { index } * size))
            }
            (_, Some(size)) => Offsets::multiples(size),
            (_, None) => Offsets::ANY,
        }
    }

    fn value(&mut self, value: &Expr) -> Contents {
        let contents = self.evaluate(value);
        if !contents.is_empty() {
            self.facts.values.insert((self.instance, Key::of(value)), flat(&contents));
        }
        contents
    }

    fn evaluate(&mut self, value: &Expr) -> Contents {
        let layouts = &self.facts.unit.layouts;
        match &value.form {
            Form::Load(place) => {
                let targets = self.place(place);
                self.read(&targets, &place.ty)
            }
            Form::Address(place) => {
                let targets = self.place(place);
                if let Some(object) = place.root() {
                    let site = self.object(object);
                    self.facts.sites[site.0].taken = true;
                }
                scalar(targets)
            }
            Form::Convert(operand) => {
                let contents = self.value(operand);
                self.convert(operand, flat(&contents), &value.ty)
            }
            Form::Offset(all, back) => {
                let [pointer, ..] = all.each_ref().map(|own| self.value(own));
                let size = all[2].constant(layouts).and_then(|own| own.to_u64());
                scalar(shifted(flat(&pointer), self.distance(&all[1], size, *back)))
            }
            Form::Assign(both) => {
                let (place, contents) = (self.place(&both[0]), self.value(&both[1]));
                if let Form::Object(object) = both[0].form {
                    self.note_value(object, &both[1]);
                }
                self.assign(&place, &both[1], &contents);
                contents
            }
            Form::Update(all, old) => {
                let place = self.place(&all[0]);
                self.update = [self.value(&all[1]), self.read(&place, &all[0].ty)];
                let contents = self.value(&all[2]);
                self.assign(&place, &all[2], &contents);
                if *old { self.update[1].clone() } else { contents }
            }
            Form::Operand => self.update[0].clone(),
            Form::Current => self.update[1].clone(),
            Form::Call(callee, arguments) => self.call(value, callee, arguments),
            Form::Builtin(builtin, arguments) => self.builtin(value, builtin, arguments),
            Form::Block(block, last) => self.block(block, last.as_deref()),
            form => {
                let mut operands =
                    Vec::from_iter(value.operands().into_iter().map(|own| self.value(own)));
                let first = match form {
                    Form::Binary(Binary::Add | Binary::Subtract | Binary::Apply(_), _) => 0,
                    Form::Conditional(_) => 1,
                    Form::Comma(all) => all.len() - 1,
                    Form::Unknown(..) if value.ty.is_pointer() => {
                        return scalar(only(Target::Data));
                    }
                    Form::Constant(own) if value.ty.is_pointer() && own.bits() > 0 => {
                        return scalar(only(Target::Integer));
                    }
                    _ => operands.len(),
                };
                let mut all = Contents::new();
                operands.drain(first..).for_each(|own| _ = include(&mut all, &own, Offsets::ZERO));
                all
            }
        }
    }

    fn convert(&mut self, operand: &Expr, targets: Targets, to: &Type) -> Contents {
        if let (Form::Builtin(Builtin::Allocate(kind), _), Some(ty)) = (&operand.form, to.target())
        {
            let site = self.facts.intern(Site::Block(self.instance, Key::of(operand), *kind));
            self.facts.sites[site.0].ty = Some(ty.clone());
        }
        let each = targets.keys().copied();
        if let [Some(false), Some(true)] =
            [&operand.ty, to].map(|own| own.target().map(super::is_character))
        {
            for site in each.clone().filter_map(Target::site) {
                self.facts.changed |=
                    !std::mem::replace(&mut self.facts.sites[site.0].punned, true);
            }
        }
        scalar(match (operand.ty.is_pointer(), to.is_pointer()) {
            _ if to
                .integer()
                .map_or(!to.is_pointer(), |own| own.rank == crate::c::target::Rank::Bool) =>
            {
                Targets::new()
            }
            (true, false) => {
                let real =
                    each.filter(|own| matches!(own, Target::Object(_) | Target::Function(_)));
                real.clone().for_each(|own| self.facts.changed |= self.facts.exposed.insert(own));
                real.filter_map(|own| Some((Target::Address(own.site()?), Offsets::ZERO))).collect()
            }
            (false, true) => {
                let known = operand.constant(&self.facts.unit.layouts);
                let objects = each.filter_map(|own| {
                    if let Target::Address(site) = own { Some(Target::Object(site)) } else { None }
                });
                let laundered =
                    (known.is_none() && !self.facts.exposed.is_empty()).then_some(Target::Data);
                let made = known.is_none_or(|own| own.bits() > 0).then_some(Target::Integer);
                objects.chain(laundered).chain(made).map(|own| (own, Offsets::ANY)).collect()
            }
            _ => targets,
        })
    }
}
