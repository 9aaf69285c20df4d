//! `--certificate` and `check`: what is stored stays sound, and what is not a proof is rejected.

use serde_json::{Value, json};

use crate::{Sandbox, committed};

const TASK: &str = "lock.c --ctl 'AG(locked == 1 -> AF locked == 0)'";

fn sample() -> Value {
    serde_json::from_str(&committed("tests/formats/certificate-1.json")).unwrap()
}

fn sandbox() -> Sandbox {
    Sandbox::with("lock.c", committed("tests/formats/lock.c"))
}

/// The exit code of `check` on the sample after `change` to the claims of the inner loop's `AF`.
fn code_after(change: impl FnOnce(&mut Value)) -> i32 {
    let mut certificate = sample();
    let mut predicates = certificate["predicates"].as_object_mut().unwrap().values_mut();
    change(predicates.find(|claims| claims.to_string().contains("refill")).unwrap());
    let sandbox = sandbox();
    sandbox.write("proof.json", certificate.to_string());
    let ran = sandbox.run(&format!("check {TASK} --certificate proof.json"));
    assert_eq!(ran.out.starts_with("rejected\n  reason: "), ran.code == 1, "{ran:?}");
    ran.code
}

#[test]
fn certificates_of_format_1_are_still_sound() {
    let sandbox = sandbox();
    for name in ["traffic.t2", "scheduler.c", "walk.c", "events.ml"] {
        sandbox.write(name, committed(format!("tests/formats/{name}")));
    }
    for (sample, task, verdict) in [
        ("certificate-1.json", TASK, "holds"),
        ("certificate-1-fails.json", "lock.c --termination", "fails"),
        ("certificate-1-t2.json", "traffic.t2 --ctl 'AG EF light == 0'", "holds"),
        ("certificate-1-fair.json", "scheduler.c --termination --fair 'GF turn == 1'", "holds"),
        ("certificate-1-recursive.json", "walk.c", "holds"),
        ("certificate-1-ml.json", "events.ml --ltl 'GF A'", "holds"),
    ] {
        sandbox.write("proof.json", committed(format!("tests/formats/{sample}")));
        let ran = sandbox.run(&format!("check {task} --certificate proof.json"));
        assert_eq!(
            (ran.code, ran.out),
            (0, format!("{verdict}\n  the certificate is sound\n")),
            "{sample}"
        );
    }
}

#[test]
fn a_certificate_of_format_2_is_sound_until_it_is_changed() {
    let sandbox = Sandbox::with("fibonacci.c", committed("tests/formats/fibonacci.c"));
    let code = |key: &str, value: Value| {
        let mut proof: Value =
            serde_json::from_str(&committed("tests/formats/certificate-2.json")).unwrap();
        proof[key] = value;
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("check fibonacci.c --safety --certificate proof.json").code
    };
    assert_eq!(code("version", json!(2)), 0);
    assert_eq!(code("values", json!(["5"])), 1);
    assert_eq!(code("values", json!(["six"])), 1);
    assert_eq!(code("values", json!([{ "0": 6 }])), 1);
    assert_eq!(code("calls", json!(10)), 1);
    assert_eq!(code("verdict", json!("holds")), 1);
    assert_eq!(code("reading", json!("other")), 2);
}

#[test]
fn a_certificate_of_format_3_is_sound_until_it_is_changed() {
    let sandbox = Sandbox::with("flags.c", committed("tests/formats/flags.c"));
    let code = |key: &str, value: Value| {
        let mut proof: Value =
            serde_json::from_str(&committed("tests/formats/certificate-3.json")).unwrap();
        proof[key] = value;
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("check flags.c --ctl 'AG EF flags == 0' --certificate proof.json").code
    };
    assert_eq!(code("version", json!(3)), 0);
    assert_eq!(code("moves", json!("")), 1);
    assert_eq!(code("moves", json!("0 ".repeat(1000))), 1);
    assert_eq!(code("moves", json!("left")), 1);
    assert_eq!(code("verdict", json!("fails")), 1);
}

#[test]
fn the_summary_of_a_table_leaves_out_variables_without_a_value() {
    let sandbox = Sandbox::with("scratch.c", committed("tests/formats/scratch.c"));
    let out = sandbox.run("verify scratch.c --safety --engine explicit --explain").out;
    assert!(out.contains("0 <= check <= 1") && !out.contains("scratch["), "{out}");
}

#[test]
fn a_certificate_of_format_5_is_sound_until_it_is_changed() {
    let sandbox = Sandbox::with("scratch.c", committed("tests/formats/scratch.c"));
    let code = |key: &str, value: Value| {
        let mut proof: Value =
            serde_json::from_str(&committed("tests/formats/certificate-5.json")).unwrap();
        proof[key] = value;
        sandbox.write("proof.json", proof.to_string());
        sandbox.run("check scratch.c --safety --certificate proof.json").code
    };
    assert_eq!(code("version", json!(5)), 0);
    assert_eq!(code("read", json!([])), 1);
    assert_eq!(code("verdict", json!("fails")), 1);
    assert_eq!(code("read", json!("all")), 2);
}

#[test]
fn a_certificate_of_format_4_is_sound_until_it_is_changed() {
    let sandbox = Sandbox::with("zeros.c", committed("tests/formats/zeros.c"));
    sandbox.write("ones.c", committed("tests/formats/zeros.c").replace("] = 0", "] = 1"));
    let code = |task: &str, key: &str, value: Value| {
        let mut proof: Value =
            serde_json::from_str(&committed("tests/formats/certificate-4.json")).unwrap();
        proof[key] = value;
        sandbox.write("proof.json", proof.to_string());
        sandbox.run(&format!("check {task} --certificate proof.json")).code
    };
    assert_eq!(code("zeros.c --safety", "version", json!(4)), 0);
    assert_eq!(code("ones.c --safety", "version", json!(4)), 1);
    assert_eq!(code("zeros.c --safety", "reading", json!({ "latest": 1, "foreseen": 0 })), 1);
    assert_eq!(code("zeros.c --safety", "verdict", json!("fails")), 2);
    assert_eq!(code("zeros.c --termination", "version", json!(4)), 2);
}

#[test]
fn a_changed_proof_is_accepted_only_if_it_is_still_one() {
    let claim = |region: &str, refill: &str| {
        let (region, refill) = (region.to_owned(), refill.to_owned());
        move |claims: &mut Value| {
            claims[0]["region"] = region.into();
            claims[0]["rank"][1][0] = json!({ "counter": "k", "refill": refill });
        }
    };
    assert_eq!(code_after(claim("k > waiting", "waiting + 1")), 0);
    assert_eq!(code_after(claim("true", "waiting + 1")), 1, "a weakened invariant");
    assert_eq!(
        code_after(claim("k > waiting /\\ waiting < 9", "waiting + 1")),
        1,
        "too strong a one"
    );
    assert_eq!(code_after(claim("k > waiting", "7")), 1, "too little fuel");
    assert_eq!(code_after(claim("k > other", "7")), 1, "an unknown variable");
    assert_eq!(code_after(claim("k >", "7")), 1, "no formula");

    let ranked = |ranking: &'static str| {
        move |claims: &mut Value| {
            claims[0]["region"] = "true".into();
            claims[0]["rank"][1] = json!([ranking]);
        }
    };
    assert_eq!(code_after(ranked("waiting")), 0);
    for wrong in ["0 - waiting", "waiting - 5", "1", "locked"] {
        assert_eq!(code_after(ranked(wrong)), 1, "{wrong} is no ranking");
    }
    assert_eq!(code_after(|claims| *claims = json!([])), 1, "a predicate without claims");
}

#[test]
fn a_certificate_proves_nothing_else() {
    let sandbox = sandbox();
    sandbox.write("leak.c", committed("tests/formats/lock.c").replace("waiting--", "waiting++"));
    let mut flipped = sample();
    flipped["verdict"] = "fails".into();
    let mut incomplete = sample();
    incomplete["predicates"]
        .as_object_mut()
        .unwrap()
        .retain(|_, claims| !claims.to_string().contains("refill"));
    for (task, certificate) in [
        (TASK.replace("lock.c", "leak.c"), sample()),
        (TASK.replace("AF locked == 0", "AF locked == 2"), sample()),
        ("lock.c --termination".to_owned(), sample()),
        (TASK.to_owned(), flipped),
        (TASK.to_owned(), incomplete),
    ] {
        sandbox.write("proof.json", certificate.to_string());
        assert_eq!(
            sandbox.run(&format!("check {task} --certificate proof.json")).code,
            1,
            "{task}"
        );
    }
}

#[test]
fn what_is_no_certificate_gets_a_clear_error() {
    let (sandbox, whole) = (sandbox(), sample().to_string());
    for (text, message) in [
        (&whole[..whole.len() / 2], "is empty or cut short"),
        ("", "is empty or cut short"),
        ("int main;", "is not a muprove certificate"),
        ("{\"verdict\": \"holds\"}", "is not a muprove certificate"),
        (&whole.replace("\"version\":1", "\"version\":9"), "has format version 9"),
        (&whole.replace("\"region\"", "\"legion\""), "unknown field `legion`"),
    ] {
        sandbox.write("proof.json", text);
        let ran = sandbox.run(&format!("check {TASK} --certificate proof.json"));
        assert!(
            ran.code == 2 && ran.out.is_empty() && ran.err.contains(message),
            "{text}: {ran:?}"
        );
    }
}

#[test]
fn writing_a_certificate_loses_no_file() {
    let sandbox = sandbox();
    let ran = sandbox.run(&format!("verify {TASK} --certificate ./lock.c"));
    assert!(ran.code == 2 && ran.err.contains("it is an input"), "{ran:?}");
    assert_eq!(sandbox.read("lock.c"), committed("tests/formats/lock.c"));
    assert_eq!(sandbox.run(&format!("verify {TASK} --certificate missing/proof.json")).code, 2);

    sandbox.write("proof.json", "earlier");
    sandbox.write("hard.c", crate::commands::COLLATZ);
    assert_eq!(
        sandbox.run("verify hard.c --termination --timeout 0.2 --certificate proof.json").code,
        3
    );
    assert_eq!(sandbox.read("proof.json"), "earlier");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}
