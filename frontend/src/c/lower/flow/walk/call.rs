//! What calls pass on and give back.

use num_traits::ToPrimitive;

use super::{Walk, anywhere, flat, scalar};
use crate::c::lower::flow::{Contents, InstanceId, Key, Offsets, Site, Target, include, only};
use crate::c::lower::outside::{Reach, runs_outside, written_arguments};
use crate::c::typed::{Allocation, Builtin, Expr, FunctionId, Threading};

impl Walk<'_, '_> {
    /// Passes arguments to a function with a body, and gives its result.
    pub(super) fn enter(
        &mut self,
        call: Key,
        function: FunctionId,
        arguments: Vec<Contents>,
    ) -> Contents {
        let callee = self.facts.instantiate(self.instance, call, function, self.turns);
        self.pass(callee, function, arguments)
    }

    fn pass(
        &mut self,
        callee: InstanceId,
        function: FunctionId,
        arguments: Vec<Contents>,
    ) -> Contents {
        let parameters =
            self.facts.unit[function].code().into_iter().flat_map(|body| &body.parameters);
        for ((parameter, _), argument) in parameters.zip(arguments) {
            let site = self.facts.intern(Site::Automatic(callee, *parameter));
            self.facts.changed |=
                include(&mut self.facts.sites[site.0].contents, &argument, Offsets::ZERO);
        }
        self.facts.instances[callee.0].returned.clone()
    }

    pub(super) fn call(&mut self, call: &Expr, callee: &Expr, arguments: &[Expr]) -> Contents {
        let (unit, targets, mut result) =
            (self.facts.unit, flat(&self.value(callee)), Contents::new());
        let values = Vec::from_iter(arguments.iter().map(|own| self.value(own)));
        for target in targets.into_keys() {
            let Target::Function(function) = target else { continue };
            let more = if runs_outside(&unit[function], arguments.len()) {
                for (value, reach) in values.iter().zip(written_arguments(callee, arguments)) {
                    if reach == Reach::Writes || !call.ty.is_void() && call.ty.integer().is_none() {
                        self.clobber(flat(value).into_keys(), reach == Reach::Writes);
                    }
                }
                if call.ty.integer().is_some() {
                    Contents::new()
                } else {
                    anywhere(Target::Foreign)
                }
            } else {
                let parameters =
                    unit[function].code().into_iter().flat_map(|body| &body.parameters);
                let each = values.iter().zip(arguments).zip(parameters).map(
                    |((value, argument), parameter)| {
                        let made = unit[parameter.0].ty.is_pointer() && !argument.ty.is_pointer();
                        if made { scalar(only(Target::Data)) } else { value.clone() }
                    },
                );
                self.enter(Key::of(call), function, each.collect())
            };
            include(&mut result, &more, Offsets::ZERO);
        }
        if call.ty.is_scalar() { scalar(flat(&result)) } else { result }
    }

    pub(super) fn builtin(
        &mut self,
        call: &Expr,
        builtin: &Builtin,
        arguments: &[Expr],
    ) -> Contents {
        let values = Vec::from_iter(arguments.iter().map(|own| flat(&self.value(own))));
        let count =
            arguments.last().and_then(|own| own.constant(&self.facts.unit.layouts)?.to_u64());
        match builtin {
            Builtin::Input(_) if call.ty.is_pointer() => return scalar(only(Target::Foreign)),
            Builtin::Input(_) if !call.ty.is_scalar() => return anywhere(Target::Foreign),
            Builtin::Allocate(kind) => {
                let site = self.facts.intern(Site::Block(self.instance, Key::of(call), *kind));
                let users = !self.facts.in_library(self.instance);
                let holding = &mut self.facts.sites[site.0];
                holding.call = users.then_some(call.span);
                (holding.size, holding.repeats, holding.taken) = (count, self.turns > 1, true);
                holding.blocks = self.blocks[..self.blocks.len().min(1)].to_vec();
                if matches!(kind, Allocation::Malloc | Allocation::Alloca) {
                    self.leave_unset(site);
                }
                return scalar(only(Target::Object(site)));
            }
            Builtin::Free => {
                let sites = values[0].keys().filter_map(|own| own.site());
                sites.for_each(|site| self.facts.sites[site.0].freed = true);
            }
            Builtin::Copy { .. } => self.store(&values[0], &self.load(&values[1], count)),
            Builtin::Fill
                if arguments[1]
                    .constant(&self.facts.unit.layouts)
                    .is_some_and(|own| own.bits() == 0) =>
            {
                self.store(&values[0], &Contents::new())
            }
            Builtin::Fill | Builtin::Scramble(_) => self.store(&values[0], &anywhere(Target::Data)),
            Builtin::Indivisible => return scalar(values.into_iter().next().unwrap_or_default()),
            Builtin::Thread(Threading::Spawn) if let Some(function) = arguments[0].function() => {
                self.facts.actors.given.extend(values.iter().flat_map(|own| own.keys()));
                for actor in self.facts.spawn(self.instance, Key::of(call), function) {
                    let given = values[1..].iter().cloned().map(scalar).collect();
                    self.pass(self.facts.root(actor), function, given);
                }
            }
            Builtin::Exit => {
                for function in &self.facts.entry.finalisers {
                    self.enter(Key::of(call), *function, Vec::new());
                }
            }
            _ => {}
        }
        if call.ty.is_pointer() {
            scalar(values.into_iter().next().unwrap_or_default())
        } else {
            Contents::new()
        }
    }
}
