//! Checks three properties of one program, each on a thread of its own: `cargo run --example library`.

use std::time::Duration;

use muprove::{Error, Limits, Logic, Program, Property};

fn main() -> Result<(), Error> {
    let program = &Program::load(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/lock_leak.c"))?;
    let limits = &Limits::within(Duration::from_secs(30));
    let properties = [
        ("safe", Property::safety()),
        ("ends", Property::termination()),
        ("releases", Property::parse(Logic::Ltl, "G(locked == 1 -> F locked == 0)")?),
    ];
    std::thread::scope(|scope| {
        let threads =
            properties.map(|(name, own)| (name, scope.spawn(move || program.verify(&own, limits))));
        for (name, thread) in threads {
            let outcome = thread.join().expect("the thread does not panic")?;
            println!("{name}: {}", outcome.verdict());
            for step in outcome.trace().iter().flat_map(|trace| trace.cycle()) {
                println!("  repeats line {}: {}", step.line(), step.text());
            }
        }
        Ok(())
    })
}
