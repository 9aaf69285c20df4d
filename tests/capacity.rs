//! Input past a limit is refused by the limit's name, within a cap on memory and processor time.

use std::process::Command;

use crate::Sandbox;

fn capped(name: &str, text: &str, arguments: &str) -> (Option<i32>, String) {
    capped_in(&Sandbox::with(name, text), &format!("translate {name} {arguments} --to hes"))
}

/// The stack that is reserved for deep input counts against the 2 GB.
fn capped_in(sandbox: &Sandbox, arguments: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -d 2000000; ulimit -t 30; exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    let output = command
        .args(["-c", &script, env!("CARGO_BIN_EXE_muprove")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

fn main_with(body: &str) -> String {
    format!("int x; int main(void) {{ {body} }}")
}

/// `first`, and 39 more things each of which uses the one before.
fn tower(first: &str, next: fn(usize, usize) -> String) -> String {
    (1..40).fold(first.to_owned() + "\n", |text, n| text + &next(n, n - 1) + "\n")
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let nested = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    let calls = tower("void f0(void) {}", |n, m| format!("void f{n}(void) {{ f{m}(); f{m}(); }}"));
    let macros = tower("#define M0 x++;", |n, m| format!("#define M{n} M{m} M{m}"));
    let arguments = tower("#define F0(a) a a", |n, m| format!("#define F{n}(a) F{m}(F{m}(a))"));
    let eventualities: Vec<String> = (0..40).map(|n| format!("G x != {n}")).collect();
    for (name, text, property, limit) in [
        ("p.c", main_with(&format!("return {nested};")), "--safety", "limit of 1000"),
        ("p.hes", format!("{nested} > 0"), "", "limit of 1000"),
        ("p.smt2", nested.clone(), "", "limit of 1000"),
        ("p.t2", format!("START: 0; FROM: 0; x := {nested}; TO: 0;"), "--safety", "limit of 1000"),
        ("p.ml", format!("let main () = {nested}"), "--safety", "limit of 1000"),
        ("p.c", calls + &main_with("f39();"), "--safety", "with its calls expanded"),
        ("p.c", macros + &main_with("M39"), "--safety", "limit of"),
        ("p.c", arguments + &main_with("F39(x;)"), "--safety", "limit of"),
        ("p.c", "#include \"p.c\"\n".into(), "--safety", "depth"),
        ("p.c", main_with(&format!("x = {}1;", "- ".repeat(300_000))), "--safety", "limit of"),
        ("p.c", main_with(&format!("x = {}1;", "x + ".repeat(300_000))), "--safety", "limit of"),
        ("p.c", main_with(&format!("{};", "if (x) ".repeat(300_000))), "--safety", "limit of"),
        ("p.hes", format!("{}1 > 0", "- ".repeat(3_000_000)), "", "limit of"),
        ("p.ml", format!("let main x = {}1", "x + ".repeat(1_000_000)), "--safety", "limit of"),
        (
            "p.t2",
            format!("START: 0; FROM: 0; x := {}1; TO: 0;", "x + ".repeat(1_000_000)),
            "--safety",
            "limit of",
        ),
        ("p.c", " ".repeat(65 << 20), "--safety", "limit of 64 MiB"),
        ("p.c", main_with(""), &format!("--ltl '{}'", eventualities.join(" || ")), "limit of"),
    ] {
        let (code, error) = capped(name, &text, property);
        assert!(
            code == Some(2) && error.contains(limit),
            "{}: {code:?} {error}",
            &text[..text.len().min(70)]
        );
    }
}

#[track_caller]
fn refused(sandbox: &Sandbox, arguments: &str, limit: &str) {
    let (code, error) = capped_in(sandbox, arguments);
    assert!(code == Some(2) && error.contains(limit), "{arguments}: {code:?} {error}");
}

#[test]
fn input_far_past_a_limit_is_refused_before_it_fills_the_memory() {
    let deep = (1..1000).map(|n| format!("void f{n}(void) {{ f{0}(); f{0}(); }}", n - 1));
    let deep = format!("int x; void f0(void) {{ x++; }}{}", String::from_iter(deep));
    let sums = tower("#define M0 x +", |n, m| format!("#define M{n} M{m} M{m}"));
    let atomic = "#include <pthread.h>\nvoid __VERIFIER_atomic_begin(void); pthread_t t;
        void *run(void *own) { for (;;) __VERIFIER_atomic_begin(); }";
    for (text, limit) in [
        (main_with(&"(".repeat(30_000_000)), "p.c:1: brackets nest deeper"),
        (main_with(&"if (x) x++; else ".repeat(1_000_000)), "p.c:1: this chain of `else`"),
        (sums + &main_with("M20 1;"), "p.c: after preprocessing, this statement is longer"),
        (deep + &main_with("f999();"), "limit of 2000000 instructions"),
        (atomic.to_owned() + &main_with("pthread_create(&t, 0, run, 0);"), "limit of 16"),
    ] {
        refused(&Sandbox::with("p.c", text), "translate p.c --termination --to hes", limit);
    }
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("p.aut")).unwrap().set_len(2 << 30).unwrap();
    refused(&sandbox, "verify p.aut --termination", "limit of 1024 MiB");
}

#[test]
fn a_separator_inside_a_construct_does_not_hide_its_depth() {
    let (tokens, brackets) = ("limit of 100000 tokens", "brackets nest deeper");
    for (command, name, start, level, limit) in [
        ("verify --safety", "p.ml", "let main x = ", "let x = x in (); ", tokens),
        ("verify --safety", "p.ml", "let main x = ", "let x = (); ", tokens),
        ("verify --safety", "p.ml", "let main x = ", "if (); ", tokens),
        ("verify --safety", "p.ml", "let main x = ", "begin (); ", brackets),
        ("solve", "p.alfp", "universe a; ", "∀ x, y: ", tokens),
        ("verify", "p.smt2", "", "( ] , ", brackets),
    ] {
        let sandbox = Sandbox::with(name, start.to_owned() + &level.repeat(1_000_000));
        refused(&sandbox, &format!("{command} {name}"), limit);
    }
    let definitions = "let f x = let y = x + 1 in y + y + y + y + y + y + y + y\n".repeat(5000);
    assert_eq!(capped("p.ml", &(definitions + "let main () = ()"), "--safety").0, Some(0));
}

#[test]
fn every_copy_that_a_reader_makes_is_counted() {
    let rule = |guard: String| {
        let header = "(format LCTRS) (theory Ints) (fun f (-> Int Int)) (entrypoint f)";
        format!("{header} (rule (f x) (f y) :guard {guard})")
    };
    let system = |definitions: String, guard: &str| {
        format!(
            "(declare-sort Loc 0) (declare-const a Loc) {definitions}
            (define-fun init_main ((pc Loc)) Bool (= pc a))
            (define-fun next_main ((pc Loc) (pc1 Loc)) Bool (and (= pc a) (= pc1 a) {guard}))"
        )
    };
    let around = |open: &str, inner: &str, close: &str| open.repeat(40) + inner + &close.repeat(40);
    let empty = tower("(define-fun f0 () Bool (and))", |n, m| {
        format!("(define-fun f{n} () Bool (and f{m} f{m}))")
    });
    let deep = (1..200).map(|n| {
        format!("(define-fun f{n} () Bool {}f{}{})", "(not ".repeat(900), n - 1, ")".repeat(900))
    });
    let deep = format!("(define-fun f0 () Bool true){}", String::from_iter(deep));
    let squares = around("(let ((a (* a a))) ", "(= y a)", ")");
    let wide = "x > 0 /\\ ".repeat(5000) + "true";
    let copies = "limit of 1000000 copies";
    for (name, text, limit) in [
        ("p.ari", rule(format!("(= y (div x{}))", " 3".repeat(40))), copies),
        ("p.ari", rule(format!("(= y {})", around("(abs (- ", "x", " 3))"))), copies),
        ("p.ari", rule(format!("(let ((a 3)) {squares})")), copies),
        ("p.ari", rule(format!("(distinct{})", " x y".repeat(10_000))), copies),
        ("p.smt2", system(empty, "f39"), copies),
        ("p.smt2", system(deep, "f199"), "nests deeper than the limit of 100000"),
        ("p.hes", format!("forall (x: int). {}", around("(x > 1 <=> ", &wide, ")")), copies),
    ] {
        refused(&Sandbox::with(name, text), &format!("translate {name} --to hes"), limit);
    }
    let ranges = format!("universe {};", ["1..999999"; 1000].join(", "));
    refused(&Sandbox::with("p.alfp", ranges), "solve p.alfp", "limit of 1000000 elements");
}

#[test]
fn an_automaton_is_read_in_time_or_refused() {
    let never = |headers: &str, edges: &str| {
        let sandbox = Sandbox::with("p.t2", "START: 0; FROM: 0; x := 1; TO: 0;");
        let start = "HOA: v1 Start: 0 AP: 1 \"x == 0\"";
        sandbox.write("p.hoa", format!("{start} {headers} --BODY-- {edges} --END--"));
        capped_in(&sandbox, "translate p.t2 --never p.hoa --to hes")
    };
    let aliases = tower("Alias: @a0 0", |n, m| format!("Alias: @a{n} @a{m} & @a{m}"));
    assert_eq!(never(&(aliases + "Acceptance: 0 t"), "State: 0 [@a39] 0").0, Some(0));
    let cases = format!("Acceptance: 1 {}f", "Inf(0) | ".repeat(45_000));
    assert!(never(&cases, "State: 0 [0] 0").1.contains("limit of 5000 states"));
    let edges = format!("State: 0 {}", "[0] 0 ".repeat(1000)).repeat(5000);
    assert!(never("Acceptance: 0 t", &edges).1.contains("limit of 1000000 states and edges"));
}

#[test]
fn long_names_and_cells_are_read_in_time() {
    let text = format!("forall ({}: int). {} > 0", "a".repeat(500_000), "b".repeat(500_000));
    assert!(capped("p.hes", &text, "").1.contains("there is no variable"));
    let suite = format!("file\targs\n\"a\n{}\"\tc\td\n", "b\n".repeat(500_000));
    refused(&Sandbox::with("p.tsv", suite), "bench p.tsv", "more columns than the header");
}

#[test]
fn types_that_double_each_other_are_not_spelled_out() {
    let structs =
        tower("struct s0 { char c; };", |n, m| format!("struct s{n} {{ struct s{m} a, b; }};"));
    let text = structs
        + "struct s30 wide; int huge[1 << 30];"
        + &main_with("struct s30 *p = &wide; *p = wide; huge[x] = 1;");
    assert_eq!(capped("p.c", &text, "--safety").0, Some(0));
}
