//! What an engine offers to the portfolio, and what it may hand in.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::Engine;
use crate::activity::Unit;
use crate::certificate::{Certificate, Grounds, Progress};
use crate::check::{table, unfolding};
use crate::race::Gauge;

/// One line of search. It is untrusted, and may go on for ever.
pub struct Attempt<'a> {
    pub engine: Engine,
    pub name: String,
    /// Its share of the time, relative to the usual one.
    pub weight: f64,
    /// How many turns its first one lasts.
    pub head_start: u32,
    /// Whether it goes on into the next race.
    pub lasting: bool,
    /// How far it has got, if it counts something.
    pub gauge: Option<(Unit, Rc<Gauge>)>,
    pub search: Box<dyn FnOnce() -> Option<Found> + 'a>,
}

#[derive(Serialize, Deserialize)]
pub enum Found {
    Proof(Certificate),
    /// The checker has followed its plays already, on the system as it was given.
    Confirmed(Grounds),
    /// A part of the system is solved, and all engines start again without it.
    Part(Progress),
}

impl<'a> Attempt<'a> {
    pub fn new<T: Into<Found>>(
        engine: Engine,
        variant: impl std::fmt::Display,
        search: impl FnOnce() -> Option<T> + 'a,
    ) -> Attempt<'a> {
        let name = format!("{engine} ({variant})");
        Attempt {
            engine,
            name,
            weight: 1.0,
            head_start: 1,
            lasting: false,
            gauge: None,
            search: Box::new(move || search().map(Into::into)),
        }
    }

    /// One that tells how far it has got.
    pub fn counting<T: Into<Found>>(
        engine: Engine,
        variant: impl std::fmt::Display,
        unit: Unit,
        search: impl FnOnce(&Gauge) -> Option<T> + 'a,
    ) -> Attempt<'a> {
        let gauge = Rc::new(Gauge::new());
        Attempt {
            gauge: Some((unit, gauge.clone())),
            ..Attempt::new(engine, variant, move || search(&gauge))
        }
    }

    /// The same attempt, whose certificate is changed or dropped.
    pub fn amended(
        self,
        amend: impl FnOnce(Certificate) -> Option<Certificate> + 'a,
    ) -> Attempt<'a> {
        let search = self.search;
        let search = move || match search()? {
            Found::Proof(certificate) => amend(certificate).map(Found::Proof),
            other => Some(other),
        };
        Attempt { search: Box::new(search), ..self }
    }

    pub fn weighing(self, weight: f64) -> Attempt<'a> {
        Attempt { weight, ..self }
    }
}

impl From<Certificate> for Found {
    fn from(certificate: Certificate) -> Found {
        Found::Proof(certificate)
    }
}

impl From<unfolding::Confirmed> for Found {
    fn from(confirmed: unfolding::Confirmed) -> Found {
        Found::Confirmed(Grounds::Unfolding(confirmed.certificate()))
    }
}

impl From<table::Confirmed> for Found {
    fn from(confirmed: table::Confirmed) -> Found {
        Found::Confirmed(Grounds::Table(confirmed.certificate()))
    }
}
