//! What is known of the function that is being checked: its blocks, loops and labels.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use muprove_ir::{BigInt, Diagnostic, Span};

use super::Checked;
use crate::c::typed::ObjectId;
use crate::c::typed::types::{Integer, Type};

pub struct Frame {
    pub result: Type,
    /// The parameter that points to the further arguments.
    pub further: Option<ObjectId>,
    /// The objects of each open block.
    pub blocks: Vec<Vec<ObjectId>>,
    pub loops: usize,
    pub switches: Vec<Switch>,
    pub jumps_back: bool,
    labels: BTreeSet<String>,
    gotos: Vec<(String, Span)>,
}

pub struct Switch {
    pub ty: Integer,
    default: bool,
    /// The lowest and the highest value of each case.
    covered: BTreeMap<BigInt, BigInt>,
}

impl Frame {
    pub fn new(result: Type) -> Frame {
        Frame {
            result,
            further: None,
            blocks: vec![Vec::new()],
            loops: 0,
            switches: Vec::new(),
            jumps_back: false,
            labels: BTreeSet::new(),
            gotos: Vec::new(),
        }
    }

    pub fn add(&mut self, object: ObjectId) {
        self.blocks.last_mut().into_iter().for_each(|block| block.push(object));
    }

    pub fn label(&mut self, name: &str, span: Span) -> Checked<()> {
        let twice = || Diagnostic::at(span, "this function already has this label");
        self.labels.insert(name.to_owned()).then_some(()).ok_or_else(twice)
    }

    pub fn goto(&mut self, name: &str, span: Span) {
        self.jumps_back |= self.labels.contains(name);
        self.gotos.push((name.to_owned(), span));
    }

    /// Confirms that each `goto` has its label.
    pub fn finish(&self) -> Checked<()> {
        let Some((label, span)) = self.gotos.iter().find(|own| !self.labels.contains(&own.0))
        else {
            return Ok(());
        };
        Err(Diagnostic::at(*span, format!("this function has no label `{label}`"))
            .suggest(label, self.labels.iter().map(String::as_str)))
    }
}

impl Switch {
    pub fn new(ty: Integer) -> Switch {
        Switch { ty, default: false, covered: BTreeMap::new() }
    }

    /// Adds the case for a range of values, or the default. Says whether it is new.
    pub fn add(&mut self, range: Option<&RangeInclusive<BigInt>>) -> bool {
        let Some(range) = range else { return !std::mem::replace(&mut self.default, true) };
        if range.is_empty() {
            return true;
        }
        let below = self.covered.range(..=range.end()).next_back();
        let overlaps = below.is_some_and(|(_, top)| top >= range.start());
        self.covered.insert(range.start().clone(), range.end().clone());
        !overlaps
    }
}
