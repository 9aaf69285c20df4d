//! The Rust interface.

use std::time::{Duration, Instant};

use muprove::{
    Cancellation, Equations, Language, Limits, Logic, Outcome, Program, Property, Verdict,
};

use crate::Sandbox;
use crate::commands::COLLATZ;

fn counter(limit: usize) -> Program {
    Program::parse(
        Language::C,
        &format!("int x;\nint main(void) {{\n  while (x < {limit}) x++;\n}}"),
    )
    .unwrap()
}

#[test]
fn threads_share_programs_and_properties_and_get_their_own_answers() {
    fn shared<T: Send + Sync>() {}
    shared::<(Program, Equations, Property, Limits, Cancellation, Outcome, muprove::Error)>();
    let (programs, limits) = (&[2, 3, 4, 5].map(counter), &Limits::default());
    let below = &Property::parse(Logic::Ltl, "G x < 4").unwrap();
    std::thread::scope(|scope| {
        for (program, limit) in programs.iter().zip(2..).cycle().take(12) {
            scope.spawn(move || {
                let outcome = program.verify(below, limits).unwrap();
                assert_eq!(
                    outcome.verdict(),
                    if limit < 4 { Verdict::Holds } else { Verdict::Fails }
                );
                let last = outcome.trace().and_then(|trace| trace.stem().last());
                assert_eq!(
                    last.map(|step| (step.line(), step.text(), step.value("x"))),
                    (limit >= 4).then_some((3, "x++", Some("4")))
                );
                assert_eq!(outcome.assumptions(), ["signed arithmetic does not overflow"]);
            });
        }
    });
}

#[test]
fn a_deadline_or_a_cancellation_gives_unknown() {
    let (program, cancellation) =
        (Program::parse(Language::C, COLLATZ).unwrap(), Cancellation::new());
    let reason = |limits| {
        program.verify(&Property::termination(), &limits).unwrap().reason().map(String::from)
    };
    for limits in [Limits::within(Duration::from_millis(200)), Limits::until(Instant::now())] {
        assert!(reason(limits).unwrap().starts_with("the time limit was reached"));
    }
    std::thread::scope(|scope| {
        let running =
            scope.spawn(|| reason(Limits::within(Duration::MAX).cancelled_by(&cancellation)));
        std::thread::sleep(Duration::from_millis(200));
        cancellation.cancel();
        assert!(running.join().unwrap().unwrap().starts_with("the search was cancelled"));
    });
}

#[test]
fn files_fairness_and_equations() {
    let (sandbox, limits) =
        (Sandbox::with("m.aut", "des (0, 2, 2)\n(0, wait, 0)\n(0, go, 1)\n"), &Limits::default());
    let model = Program::load(sandbox.path("m.aut")).unwrap();
    std::fs::remove_file(sandbox.path("m.aut")).unwrap();
    let unfair = model.verify(&Property::termination(), limits).unwrap();
    assert_eq!(unfair.trace().unwrap().cycle()[0].event(), Some("wait"));
    assert!(unfair.to_string().starts_with("fails\n\nCounterexample:"));
    assert_eq!(
        model.verify(&Property::termination().fair("GF !wait"), limits).unwrap().verdict(),
        Verdict::Holds
    );
    for (fixpoint, verdict) in [("nu", Verdict::Holds), ("mu", Verdict::Fails)] {
        let system = Equations::parse(&format!("P 0 s.t. P x ={fixpoint} P (x + 1);")).unwrap();
        assert_eq!(system.solve(limits).unwrap().verdict(), verdict);
    }
}

#[test]
fn errors_have_their_place() {
    let error = Program::parse(Language::C, "int main(void) {\n  y++;\n}").unwrap_err();
    assert!(
        error.position() == Some((2, 3)) && error.to_string().starts_with("<text>:2: "),
        "{error:?}"
    );
    assert_eq!(Property::parse(Logic::Ctl, "p && || q").unwrap_err().position(), Some((1, 6)));
    let unknown =
        counter(1).verify(&Property::parse(Logic::Ctl, "AG xx > 0").unwrap(), &Limits::default());
    assert!(unknown.unwrap_err().to_string().contains("did you mean `x`?"));
    assert!(Program::load("missing.c").unwrap_err().to_string().contains("cannot read missing.c"));
}
