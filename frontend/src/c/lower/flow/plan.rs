//! Where each object lives, and what its end does, by what the analysis has found.

use std::collections::{BTreeSet, HashMap, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Reversed, Walker};

use super::{Facts, InstanceId, Key, Site, SiteId, Target};
use crate::c::lower::memory::shape::{Leaf, Shape};
use crate::c::typed::types::{Length, Type};
use crate::c::typed::{Allocation, Origin};

pub struct Plan<'a> {
    pub facts: Facts<'a>,
    /// The sites that may have several objects at a time, or whose objects must be told from their
    /// predecessors. The others have variables of their own.
    heap: BTreeSet<SiteId>,
    /// For each automatic object, the objects that may still point to it when it ends.
    holders: HashMap<SiteId, BTreeSet<SiteId>>,
    recursive: HashSet<InstanceId>,
    /// The copies of library functions that may store to the program's objects.
    storing: HashSet<InstanceId>,
    /// The blocks that `alloca` makes in each function.
    frames: HashMap<InstanceId, Vec<SiteId>>,
    /// The objects that several actors may come to.
    common: BTreeSet<SiteId>,
}

impl<'a> Plan<'a> {
    pub fn of(facts: Facts<'a>) -> Plan<'a> {
        let mut calls = DiGraphMap::<InstanceId, ()>::new();
        for (number, instance) in facts.instances.values().enumerate() {
            calls.add_node(InstanceId(number));
            calls.extend(instance.callers.keys().map(|caller| (caller.0, InstanceId(number))));
        }
        let mut frames = HashMap::<_, Vec<_>>::new();
        for (number, site) in facts.sites.keys().enumerate() {
            if let Site::Block(owner, _, Allocation::Alloca) = site {
                frames.entry(*owner).or_default().push(SiteId(number));
            }
        }
        let mut plan = Plan {
            frames,
            common: facts.common(),
            facts,
            heap: BTreeSet::new(),
            holders: HashMap::new(),
            recursive: HashSet::new(),
            storing: HashSet::new(),
        };
        // Callees come first.
        let (components, mut once) = (kosaraju_scc(&calls), HashSet::new());
        for members in &components {
            let cyclic = members.len() > 1 || calls.contains_edge(members[0], members[0]);
            plan.recursive.extend(members.iter().filter(|_| cyclic));
            for &member in members {
                let stores =
                    plan.facts.instances[member.0].stores.iter().any(|&site| plan.is_visible(site))
                        || calls.neighbors(member).any(|callee| plan.storing.contains(&callee));
                plan.storing.extend((stores && plan.facts.in_library(member)).then_some(member));
            }
        }
        for &instance in components.iter().rev().flatten() {
            let callers = &plan.facts.instances[instance.0].callers;
            let single = callers.len() <= 1
                && callers.iter().all(|(call, turns)| *turns == 1 && once.contains(&call.0))
                && !plan.facts.actors.roots[..plan.facts.entry.handlers.len()].contains(&instance);
            once.extend(single.then_some(instance));
        }
        plan.find_holders(&calls);
        plan.fill_heap(&once);
        plan
    }

    pub fn on_heap(&self, site: SiteId) -> bool {
        self.heap.contains(&site)
    }

    /// Whether another actor may change the object between two steps.
    pub fn is_shared(&self, site: SiteId) -> bool {
        self.common.contains(&site)
            && !matches!(self.facts.site(site).0, Site::Lasting(own) | Site::Automatic(_, own)
                if self.facts.unit[own].ty.constant || self.facts.unit[own].origin == Origin::String)
    }

    pub fn is_recursive(&self, instance: InstanceId) -> bool {
        self.recursive.contains(&instance)
    }

    pub fn stores(&self, instance: InstanceId) -> bool {
        self.storing.contains(&instance)
    }

    pub fn holders(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        self.holders.get(&site).into_iter().flatten().copied()
    }

    /// The blocks that `alloca` makes in a function.
    pub fn frame_blocks(&self, instance: InstanceId) -> Vec<SiteId> {
        self.frames.get(&instance).cloned().unwrap_or_default()
    }

    /// The copy of the entry function that the run starts in.
    pub fn entry(&self) -> InstanceId {
        let function = &self.facts.entry.function;
        self.facts
            .callee(Facts::SETUP, Key::of(function), *function)
            .expect("the set-up calls the entry function")
    }

    fn is_visible(&self, site: SiteId) -> bool {
        match self.facts.site(site).0 {
            Site::Lasting(object) | Site::Automatic(_, object) => !self.facts.unit[object].library,
            Site::Block(owner, ..) => !self.facts.in_library(owner),
        }
    }

    /// The type that a site's objects have, or for a block are taken to have.
    pub fn type_of(&self, site: SiteId) -> Option<Type> {
        let (layouts, (site, holding)) = (&self.facts.unit.layouts, self.facts.site(site));
        if let Site::Lasting(object) | Site::Automatic(_, object) = site {
            return Some(self.facts.unit[object].ty.clone());
        }
        let bytes = Type::from(layouts.target.integer(crate::c::target::Rank::Char, false));
        let element =
            holding.ty.clone().filter(|own| !own.is_void()).map_or(bytes, |own| own.unqualified());
        let (size, each) = (holding.size?, layouts.size(&element).filter(|&own| own > 0)?);
        (size % each == 0).then(|| element.array(Length::Fixed(size / each)))
    }

    /// The parts of a site's objects that are variables, and whether they have an array too.
    pub fn shape(&self, site: SiteId) -> Shape {
        let (unit, (origin, holding)) = (self.facts.unit, self.facts.site(site));
        let Some(ty) = self.type_of(site).filter(|_| !holding.pieced) else { return Shape::BYTES };
        let mut shape = Shape::of(&unit.layouts, &ty);
        if let Site::Lasting(object) | Site::Automatic(_, object) = origin {
            if unit[object].origin == Origin::String
                || unit[object].library && unit[object].ty.constant && !ty.is_scalar()
            {
                return Shape::BYTES;
            }
            shape.complete &= unit.size(&unit[object]) == unit.layouts.size(&ty);
            shape.add_elements(&unit.layouts, &ty, &holding.elements);
        }
        let held = |offsets: super::Offsets| {
            shape
                .leaves
                .iter()
                .any(|leaf: &Leaf| leaf.is_pointer() && offsets.meets(leaf.byte(), leaf.byte()))
        };
        shape.complete = shape.complete && holding.pointers().all(held);
        shape
    }

    fn find_holders(&mut self, calls: &DiGraphMap<InstanceId, ()>) {
        let mut callers = HashMap::<InstanceId, HashSet<InstanceId>>::new();
        let lasts = (self.facts.entry.finalisers.is_empty() && !self.is_recursive(self.entry()))
            .then(|| self.entry());
        for (number, (holder, holding)) in self.facts.sites.iter().enumerate() {
            for target in holding.contents.values().flat_map(|own| own.keys()) {
                let (Target::Object(site) | Target::Address(site)) = *target else { continue };
                let (Site::Automatic(owner, _) | Site::Block(owner, _, Allocation::Alloca), held) =
                    self.facts.site(site)
                else {
                    continue;
                };
                let above = callers.entry(owner).or_insert_with(|| {
                    Dfs::new(Reversed(calls), owner).iter(Reversed(calls)).collect()
                });
                // A jump back past its declaration ends an array of variable length.
                let body = self.facts.function(owner).and_then(|own| self.facts.unit[own].code());
                let early = body.is_some_and(|own| own.jumps_back)
                    && self.type_of(site).is_some_and(|own| own.varies());
                // A caller's object that has no address cannot change while the callee runs.
                let ends_first = match *holder {
                    Site::Automatic(other, _) | Site::Block(other, _, Allocation::Alloca)
                        if other == owner =>
                    {
                        holding.blocks.starts_with(&held.blocks) && !early
                    }
                    Site::Automatic(other, _) | Site::Block(other, _, Allocation::Alloca) => {
                        !holding.taken || !above.contains(&other)
                    }
                    Site::Lasting(_) | Site::Block(..) => false,
                };
                if !ends_first && (Some(owner) != lasts || held.blocks.len() > 1 || early) {
                    self.holders.entry(site).or_default().insert(SiteId(number));
                }
            }
        }
    }

    fn fill_heap(&mut self, once: &HashSet<InstanceId>) {
        for (number, (site, holding)) in self.facts.sites.iter().enumerate() {
            let leaves = |owner: &InstanceId| {
                holding.leaves && (*owner != self.entry() || holding.blocks.len() > 1)
            };
            // Its end cannot spoil the pointer that another actor is about to use.
            let ends = |owner: &InstanceId| {
                self.common.contains(&SiteId(number))
                    && (*owner != self.entry() || holding.blocks.len() > 1)
            };
            let many = match site {
                Site::Lasting(_) => false,
                Site::Automatic(owner, _) => {
                    holding.taken && self.recursive.contains(owner) || leaves(owner) || ends(owner)
                }
                Site::Block(owner, _, Allocation::Alloca) if ends(owner) => true,
                Site::Block(owner, ..) => holding.repeats || !once.contains(owner) || leaves(owner),
            };
            self.heap.extend(many.then_some(SiteId(number)));
        }
        // The end of an object spoils the pointers to it, if they are all variables.
        loop {
            let hidden = |&holder: &SiteId| self.on_heap(holder) || !self.shape(holder).complete;
            let due = self.holders.iter().filter(|(site, holders)| {
                !self.on_heap(**site)
                    && (holders.iter().any(hidden)
                        || self.facts.exposed.contains(&Target::Object(**site)))
            });
            let due = Vec::from_iter(due.map(|own| *own.0));
            if due.is_empty() {
                return;
            }
            self.heap.extend(due);
        }
    }
}
