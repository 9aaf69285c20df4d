//! Tests of the back end on equation systems that are given as text.

mod checker;
mod engines;
mod finite;
mod machine;
mod passes;
mod tables;
mod unfolding;

use std::path::Path;
use std::time::{Duration, Instant};

use muprove_backend::Budget;
use muprove_frontend::{Input, Language};
use muprove_ir::{Sources, System};

fn system(text: &str) -> System {
    let mut sources = Sources::default();
    let file = sources.add("test.hes", text);
    match Language::Hes.read(&mut sources, file, Path::new("."), &Default::default()) {
        Ok(Input::System(system)) => system,
        _ => panic!("cannot read {text}"),
    }
}

fn budget() -> Budget {
    Budget::until(Instant::now() + Duration::from_secs(60))
}

fn rounds() -> u64 {
    std::env::var("MUPROVE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
