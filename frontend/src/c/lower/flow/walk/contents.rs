//! What stores add to the contents of objects, and what reads find there.

use num_traits::ToPrimitive;

use super::{Walk, anywhere, flat, scalar};
use crate::c::lower::flow::{
    Contents, Key, Offsets, Site, Target, Targets, byte_read, include, only, unite,
};
use crate::c::typed::types::Type;
use crate::c::typed::{Expr, Form, Storage};

impl Walk<'_, '_> {
    /// Stores a value. Unless an integer is zero, its bytes may be taken for a pointer's.
    pub(super) fn assign(&mut self, place: &Targets, value: &Expr, contents: &Contents) {
        self.store(place, contents);
        if let Some(source) = byte_read(value) {
            self.move_byte(place, value, source);
        }
        let layouts = &self.facts.unit.layouts;
        if value.ty.is_scalar()
            && !value.ty.is_pointer()
            && !matches!(&value.unconverted().form, Form::Constant(own) if own.bits() == 0)
        {
            let size = layouts.size(&value.ty).unwrap_or(1);
            let inside = size <= layouts.target.pointer
                && place.values().all(|own| own.aligned(size as i64));
            self.store(place, &scalar(only(Target::Data)));
            if !inside {
                self.store(
                    place,
                    &[
                        (Offsets::at(size - 1), only(Target::Data)),
                        (Offsets::at(size / 2), only(Target::Data)),
                    ]
                    .into(),
                );
            }
        }
    }

    /// A character that is only moved takes along the pointers that it may be a part of.
    fn move_byte(&mut self, place: &Targets, value: &Expr, source: &Expr) {
        let mut from = self.place(source);
        from.retain(|own, _| {
            own.site()
                .map(|site| &self.facts.sites[site.0])
                .is_some_and(|own| own.punned || own.pieced)
        });
        let mut pointers = self.load(&from, Some(1));
        pointers.values_mut().for_each(|own| {
            own.retain(|target, _| matches!(target, Target::Object(_) | Target::Function(_)))
        });
        if !flat(&pointers).is_empty() {
            self.facts.pieces.insert((self.instance, Key::of(value)));
            for site in place.keys().filter_map(|own| own.site()) {
                self.facts.changed |=
                    !std::mem::replace(&mut self.facts.sites[site.0].pieced, true);
            }
            self.store(place, &pointers);
        }
    }

    pub(super) fn store(&mut self, place: &Targets, contents: &Contents) {
        for (target, at) in place {
            match target {
                Target::Object(site) => {
                    self.facts.instances[self.instance.0].stores.insert(*site);
                    self.facts.changed |=
                        include(&mut self.facts.sites[site.0].contents, contents, *at);
                }
                Target::Foreign => {
                    self.clobber(flat(contents).into_keys().chain([Target::Foreign]), true)
                }
                Target::Function(_)
                | Target::Integer
                | Target::Data
                | Target::Unset
                | Target::Address(_) => {}
            }
        }
    }

    /// Code that we do not see comes to the `roots`, and if it `stores` may do so to all that they lead to.
    pub(super) fn clobber(&mut self, roots: impl Iterator<Item = Target>, stores: bool) {
        for target in self.facts.reachable(roots) {
            self.facts.changed |= self.facts.escaped.insert(target);
            if let (Target::Object(site), true) = (target, stores) {
                self.facts.changed |= include(
                    &mut self.facts.sites[site.0].contents,
                    &anywhere(Target::Foreign),
                    Offsets::ZERO,
                );
            }
        }
    }

    /// What so many bytes of a place may hold.
    pub(super) fn load(&self, place: &Targets, size: Option<u64>) -> Contents {
        let (mut found, word) = (Contents::new(), self.facts.unit.layouts.target.pointer as i64);
        let last = size.and_then(|own| own.to_i64()).map_or(i64::MAX / 2, |own| own - 1);
        for (target, at) in place {
            match target {
                Target::Object(site) => {
                    let near = self
                        .facts
                        .site(*site)
                        .1
                        .contents
                        .iter()
                        .map(|(offsets, own)| (offsets.minus(*at), own));
                    near.filter(|own| own.0.meets(1 - word, last)).for_each(|(offsets, own)| {
                        _ = unite(found.entry(offsets).or_default(), own)
                    });
                }
                Target::Foreign | Target::Integer => {
                    _ = include(&mut found, &anywhere(Target::Foreign), Offsets::ZERO)
                }
                Target::Function(_) | Target::Data | Target::Unset | Target::Address(_) => {}
            }
        }
        found
    }

    pub(super) fn read(&mut self, place: &Targets, ty: &Type) -> Contents {
        let size = self.facts.unit.layouts.size(ty);
        let mut found = self.load(place, size);
        let global = |own: &Target| {
            matches!(own, Target::Object(site)
            if matches!(self.facts.site(*site).0, Site::Lasting(object) if self.facts.unit[object].storage == Storage::Global))
        };
        if ty.volatile && self.foreign_volatiles && place.keys().any(global) {
            self.store(place, &scalar(only(Target::Foreign)));
            include(&mut found, &anywhere(Target::Foreign), Offsets::ZERO);
        }
        if !ty.is_scalar() {
            return found;
        }
        let (mut targets, last) = (Targets::new(), size.unwrap_or(1) as i64 - 1);
        for (offsets, mut own) in found {
            own.retain(|target, _| match target {
                Target::Address(_) => !ty.is_pointer() && offsets.meets(0, last),
                Target::Data => ty.is_pointer() && offsets.meets(0, last),
                _ => ty.is_pointer() && offsets.meets(0, 0),
            });
            unite(&mut targets, &own);
        }
        scalar(targets)
    }
}
