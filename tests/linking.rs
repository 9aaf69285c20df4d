//! Several C files as one program, and the typed tree that shows it.

use crate::Sandbox;

const MAIN: &str = "static int n = 1; extern int total; void add(int);\n\
    int main(void) { add(n); add(n); assert(total == WANTED); }";
const OTHER: &str = "static int n = 10; int total; void add(int by) { total += by + n; }";

fn project() -> Sandbox {
    let sandbox = Sandbox::with("main.c", MAIN);
    sandbox.write("lib/add.c", OTHER);
    sandbox
}

#[test]
fn externals_are_shared_and_statics_are_not() {
    for (wanted, verdict) in [(22, "holds"), (4, "fails")] {
        let report = project().verify(&format!("main.c lib/add.c --safety -DWANTED={wanted}"));
        assert_eq!(report["verdict"], verdict);
    }
}

#[test]
fn a_second_definition_is_refused_with_its_place() {
    let sandbox = project();
    sandbox.write("again.c", "\nvoid add(int by) {}");
    let ran = sandbox.run("verify main.c lib/add.c again.c --safety -DWANTED=0");
    assert!(ran.code == 2 && ran.err.contains("again.c:2") && ran.err.contains("twice"), "{ran:?}");
}

#[test]
fn the_typed_tree_has_every_conversion() {
    let text = "struct s { unsigned char c; int b : 3; } v; long a[2];\n\
        int main(void) { short i = 1; a[i] = v.c + 1u; v.b += i; return *a < 0; }";
    insta::assert_snapshot!(Sandbox::with("p.c", text).run("translate p.c --to typed").out);
}

#[test]
fn a_chain_of_else_has_a_limit() {
    let text = format!("int x; int main(void) {{ {} x = 0; }}", "if (x) x++; else ".repeat(10_001));
    let ran = Sandbox::with("p.c", text).run("verify p.c --safety");
    assert!(ran.code == 2 && ran.err.contains("limit of 10000"), "{}", ran.code);
}
