//! Tells evidence what the variables and the addresses of a lowered program stand for.

use std::collections::BTreeMap;
use std::sync::Arc;

use muprove_ir::Term;
use muprove_ir::program::legend::{self, Cell, Format, Legend, Nature, Scope};

use super::address;
use super::shape::Scalar;
use super::storage::Storage;
use crate::c::libc;
use crate::c::lower::flow::{Site, SiteId, Target};
use crate::c::lower::outside::{Outside, is_standard_object};
use crate::c::target::Rank;
use crate::c::typed::{self, Origin, Start};

impl Storage<'_> {
    /// Adds what is known once all functions are lowered.
    pub fn describe(&self, legend: &mut Legend) {
        let (facts, mut enumerations) = (&self.plan.facts, BTreeMap::<_, Arc<[_]>>::new());
        for (leaf, var) in self.regions.values().flat_map(|region| &region.cells) {
            let format = match leaf.scalar {
                Scalar::Pointer => Format::Pointer,
                Scalar::Integer(own) => match (own.enumeration, own.rank) {
                    (Some(number), _) => {
                        let constants = facts.unit.enumerators.get(&number);
                        let constants = || Arc::from(constants.cloned().unwrap_or_default());
                        Format::Enumeration(
                            enumerations.entry(number).or_insert_with(constants).clone(),
                        )
                    }
                    (None, Rank::Bool) => Format::Boolean,
                    (None, Rank::Plain) if leaf.bits == 8 => Format::Character,
                    (None, _) => continue,
                },
            };
            legend.formats.insert(*var, format);
        }
        legend.objects.extend(self.regions.keys().map(|site| self.described(*site)));
        for (target, address) in &self.addresses {
            let Target::Function(function) = target else { continue };
            legend.objects.push(legend::Object {
                name: facts.unit[*function].name.clone(),
                nature: Nature::Function,
                scope: None,
                span: Some(facts.unit[*function].span),
                address: Some(address.clone()),
                size: Term::default(),
                cells: Vec::new(),
                bytes: None,
                volatile: false,
            });
        }
        legend.dialect = facts.entry.dialect;
        legend.heap = self.heap.as_ref().map(super::heap::Heap::described);
        (legend.least_address, legend.ended) = ((address::SPACING / 2).into(), address::ended());
        let bodiless =
            facts.unit.functions.iter().filter(|own| {
                own.body.is_none() && !own.library && Outside::of(own) == Outside::Own
            });
        legend.bodiless = bodiless.map(|own| own.name.clone()).collect();
        let parameters =
            facts.unit[facts.entry.function].code().into_iter().flat_map(|own| &own.parameters);
        let variable = |(parameter, _): &(typed::ObjectId, _)| {
            let region =
                self.regions.get(&facts.id(facts.site_of(self.plan.entry(), *parameter))?)?;
            if let [(_, only)] = region.cells[..] { Some(only) } else { None }
        };
        legend.parameters = parameters.map(variable).collect();
    }

    fn described(&self, site: SiteId) -> legend::Object {
        let (object, region) = (self.object(site), &self.regions[&site]);
        let parameter =
            self.plan.facts.site(site).1.parameter.map(|own| &self.plan.facts.unit[own]);
        let nature = match (object, self.plan.facts.site(site).0) {
            (None, _) if parameter.is_some() => Nature::Pointee,
            (None, _) => Nature::Block,
            (Some(own), _) if own.library || is_standard_object(own) => Nature::Hidden,
            // One that a header declares, and that the program does not use.
            (Some(own), _) if matches!(own.start, Start::Elsewhere) && libc::defines(&own.name) => {
                Nature::Hidden
            }
            (Some(own), _) if own.origin == Origin::String => Nature::Literal,
            (Some(own), _) if own.origin == Origin::Temporary => Nature::Hidden,
            (Some(own), Site::Lasting(_)) if matches!(own.start, Start::Elsewhere) => {
                Nature::Undefined
            }
            (_, Site::Lasting(_)) => Nature::Static,
            (_, Site::Automatic(..) | Site::Block(..)) => Nature::Automatic,
        };
        let scope = match self.plan.facts.site(site).0 {
            _ if object.is_some_and(is_standard_object) => Some(Scope::Library),
            Site::Lasting(own) => self.plan.facts.unit.scopes.get(&own).cloned(),
            Site::Automatic(..) | Site::Block(..) => None,
        };
        let cells =
            region.cells.iter().map(|(leaf, var)| Cell { var: *var, at: leaf.at, bits: leaf.bits });
        let declared = object.or(parameter).filter(|own| !own.library).map(|own| own.span);
        legend::Object {
            name: object.or(parameter).map(|own| own.name.clone()).unwrap_or_default(),
            nature,
            scope,
            span: declared.or(self.plan.facts.site(site).1.call),
            address: self.addresses.get(&Target::Object(site)).cloned(),
            size: region.size.clone(),
            cells: cells.collect(),
            bytes: region.bytes.clone(),
            volatile: region.input,
        }
    }
}
