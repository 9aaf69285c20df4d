//! Pointers as integers, and back. Where an object lies is not modelled, but that it is aligned.

use muprove_ir::program::{Kind, Variable};
use muprove_ir::{BigInt, Formula, Span, Term, Var};

use super::access::Resolver;
use super::shape::Scalar;
use super::storage::Storage;
use super::{Place, Root, address};
use crate::c::lower::emit::Emitter;
use crate::c::lower::flow::{Site, SiteId, Target, Targets};
use crate::c::lower::numbers::Range;
use crate::c::typed::{Allocation, Choice};

const ADDRESSES: &str = "the addresses of objects as numbers";

/// Up to so many objects that last for the whole run are known not to overlap.
const MOST_APART: usize = 8;

impl Storage<'_> {
    /// The size of an object, its alignment, and how many times that its address may be.
    fn room(&self, target: Target) -> (u64, u64, Range) {
        let (unit, own) = (self.plan.facts.unit, &self.plan.facts.unit.layouts.target);
        let (size, alignment) = match target {
            Target::Object(site) => (
                self.fixed_size(site).unwrap_or(1),
                self.object(site).map_or(own.largest_alignment, |object| unit.alignment(object)),
            ),
            _ => (1, 1),
        };
        let (lowest, top) = address::occupied(own).into_inner();
        let first = (lowest + alignment - 1u8) / alignment;
        (size, alignment, first.clone()..=((top - size) / alignment).max(first))
    }

    fn any_address(&self, out: &mut Emitter, target: Target, span: Span) -> Term {
        let (_, alignment, range) = self.room(target);
        out.choose(Choice::Unknown, ADDRESSES, Some(range), span).scale(&alignment.into())
    }

    fn number(&mut self, out: &mut Emitter, target: Target, span: Span) -> Term {
        let (_, alignment, range) = self.room(target);
        let variable = || {
            out.program.add_variable(Variable {
                name: "address".into(),
                owner: None,
                kind: Kind::Unknown(ADDRESSES, span),
            })
        };
        let var = *self.numbers.entry(target).or_insert_with(variable);
        out.changing.insert(var);
        out.numbers.ranged(var.into(), &range).scale(&alignment.into())
    }

    /// Chooses where each object lies that becomes a number.
    pub fn set_numbers(&self, out: &mut Emitter) {
        let lasts = |target: &Target| match *target {
            Target::Object(site) => match self.plan.facts.site(site) {
                (Site::Lasting(_), _) => self.fixed_size(site).is_some(),
                (Site::Automatic(owner, _), holding) => {
                    owner == self.plan.entry()
                        && holding.blocks.len() == 1
                        && self.fixed_size(site).is_some()
                }
                (Site::Block(_, _, kind), holding) => {
                    kind != Allocation::Alloca && !holding.freed && self.fixed_size(site).is_some()
                }
            },
            _ => true,
        };
        let (mut apart, mut next) = (Vec::new(), BigInt::ZERO);
        for (&target, &var) in &self.numbers {
            let (size, alignment, range) = self.room(target);
            out.silent(None, muprove_ir::program::Command::Havoc(var, Some(range.clone())));
            let spare = ((&next + alignment - 1u8) / alignment).max(range.start().clone());
            if lasts(&target) && apart.len() < MOST_APART && range.contains(&spare) {
                next = &spare * alignment + size;
                apart.push((
                    var,
                    Term::var(var).scale(&alignment.into()),
                    BigInt::from(size),
                    spare,
                ));
            }
        }
        // A choice in which two overlap stands for one fixed layout.
        let pairs = apart
            .iter()
            .enumerate()
            .flat_map(|(position, a)| apart[..position].iter().map(move |b| [(a, b), (b, a)]));
        let possible = Formula::and(pairs.map(|both| {
            Formula::or(both.map(|(a, b)| Formula::le(a.1.clone() + a.2.clone(), &b.1)))
        }));
        let possible = out.keep_condition(possible);
        apart.into_iter().for_each(|(var, _, _, spare)| {
            out.assign(None, var, Term::ite(possible.clone(), var.into(), spare.into()))
        });
    }
}

/// An automatic object may lie elsewhere each time.
pub fn begin(Resolver { out, storage, span }: &mut Resolver, site: SiteId) {
    let target = Target::Object(site);
    let var = storage
        .number(out, target, *span)
        .vars()
        .pop_first()
        .expect("an address is a multiple of a variable");
    let fresh = out.choose(Choice::Unknown, ADDRESSES, Some(storage.room(target).2), *span);
    out.assign(None, var, fresh);
}

pub fn number(resolver: &mut Resolver, place: &Place, into: Var) {
    let (Root::Pointer(pointer, targets), span) = (&place.root, place.span) else { return };
    let (stray, Resolver { out, storage, .. }) =
        (Formula::or([resolver.stray(pointer), Formula::eq(pointer, 0)]), resolver);
    let (size, mut cases) = (out.numbers.target.size_type(), Vec::new());
    for &target in targets.keys() {
        match target {
            Target::Object(site) if storage.plan.on_heap(site) => {}
            Target::Object(site) => {
                let offset = pointer.clone() - storage.address(out, site);
                cases.push((
                    storage.near(out, pointer, site),
                    storage.number(out, target, span) + offset,
                ));
            }
            Target::Function(function) => cases.push((
                Formula::eq(pointer, storage.function_address(out, function)),
                storage.number(out, target, span),
            )),
            Target::Integer
            | Target::Foreign
            | Target::Data
            | Target::Unset
            | Target::Address(_) => {}
        }
    }
    // Each look at a block of the heap may find it elsewhere.
    let on_heap = targets
        .keys()
        .filter(|own| matches!(own, Target::Object(site) if storage.plan.on_heap(*site)));
    if let Some(&least) = on_heap.min_by_key(|own| storage.room(**own).1) {
        let offset = pointer.clone() - address::block(address::block_number(pointer));
        cases.push((address::on_heap(pointer), storage.any_address(out, least, span) + offset));
    }
    let sure = cases.is_empty() || cases.iter().any(|case| case.0 == Formula::TRUE);
    let rest = out.or_unknown(
        if sure { Formula::TRUE } else { stray },
        pointer.clone(),
        ADDRESSES,
        Scalar::Integer(size),
        span,
    );
    let value =
        cases.into_iter().fold(rest, |rest, (chosen, value)| Term::ite(chosen, value, rest));
    out.assign(span, into, out.numbers.wrap(value, &size.range()));
}

pub fn pointer(
    Resolver { out, storage, span }: &mut Resolver,
    number: &Term,
    targets: &Targets,
    into: Var,
) {
    let (mut inside, mut past) = (Vec::new(), Vec::new());
    for &target in targets.keys() {
        if let Target::Object(site) = target
            && !storage.plan.on_heap(site)
        {
            let (offset, size) = (
                number.clone() - storage.number(out, target, *span),
                storage.region(out, site).size.clone(),
            );
            let value = storage.address(out, site) + &offset;
            inside.push((
                Formula::and([Formula::ge(&offset, 0), Formula::lt(&offset, &size)]),
                value.clone(),
            ));
            past.push((Formula::eq(offset, size), value));
        }
    }
    let (cases, small) =
        ([past, inside].concat(), Formula::lt(number, BigInt::from(address::SPACING / 2)));
    out.give_up(
        Formula::or(cases.iter().map(|case| case.0.clone()).chain([small])).dual(),
        ADDRESSES,
        *span,
    );
    out.assign(
        *span,
        into,
        cases
            .into_iter()
            .fold(number.clone(), |rest, (chosen, value)| Term::ite(chosen, value, rest)),
    );
}
