//! What is exact of floating-point numbers, against the system's compiler.

use fastrand::Rng;

use super::compile_and_run;
use crate::{Sandbox, seeds};

const NUMBERS: [&str; 20] = [
    "0.0",
    "-0.0",
    "1.0",
    "0.1",
    "0.1f",
    "-2.5f",
    "1e308",
    "1e-310",
    "1e-40f",
    "3.4e38f",
    "16777217",
    "9007199254740993",
    "-7",
    "18446744073709551615u",
    "0x1.8p1",
    ".5",
    "1e999",
    "INFINITY",
    "0.3",
    "16777217.0f",
];

/// A constant that is no NaN.
fn constant(rng: &mut Rng) -> String {
    let [a, b] = [(); 2].map(|()| rng.choice(NUMBERS).unwrap());
    match rng.u8(..6) {
        0 => format!("{a} + 0.2"),
        1 => format!("{a} * 0.7f"),
        2 => format!("(float){a} / 3"),
        3 => format!("-(float){b}"),
        _ => a.to_owned(),
    }
}

#[test]
fn constants_signs_and_comparisons_are_as_in_the_compiled_program() {
    for seed in seeds(4) {
        let rng = &mut Rng::with_seed(seed);
        let (mut text, mut tests) = ("#include <math.h>\n".to_owned(), Vec::new());
        for i in 0..25 {
            let (ty, bits, nan) = rng
                .choice([("float", "unsigned", "0x7fc00001"), ("double", "unsigned long", "-1")])
                .unwrap();
            let second = if rng.u8(..5) == 0 { format!(".bits = {nan}") } else { constant(rng) };
            text += &format!(
                "union {{ {ty} is; {bits} bits; }} a{i} = {{{}}}, b{i} = {{{second}}};\n",
                constant(rng)
            );
            let (a, b) = (format!("a{i}.is"), format!("b{i}.is"));
            tests.extend(
                ["<", "<=", "==", "!=", ">", ">="]
                    .map(|sign| format!("{a} {sign} {}{b}", rng.choice(["", "-"]).unwrap())),
            );
            tests.extend(
                ["!!isnan", "isinf", "!!isfinite", "!!isnormal", "!", "(_Bool)"]
                    .map(|own| format!("{own}({b})")),
            );
            tests.extend([format!("a{i}.bits"), format!("(int)({}.75 * -3)", rng.u8(..))]);
            tests.push(format!("fabs{}({a}) == {a}", if ty == "float" { "f" } else { "" }));
        }
        let prints = String::from_iter(
            tests.iter().map(|own| format!("printf(\"%lu\\n\", (unsigned long)({own}));\n")),
        );
        let sandbox = Sandbox::with("values.h", &text);
        let results = compile_and_run(
            &sandbox,
            &format!("#include <stdio.h>\n#include \"values.h\"\nint main(void) {{\n{prints}}}"),
            &[],
        );
        assert_eq!(results.len(), tests.len());
        let asserts = String::from_iter(
            tests
                .iter()
                .zip(results)
                .map(|(own, result)| format!("assert((unsigned long)({own}) == {result}u);\n")),
        );
        for (last, verdict) in [("", "holds"), ("assert(0);", "fails")] {
            sandbox.write(
                "p.c",
                format!("#include <assert.h>\n{text}int main(void) {{\n{asserts}{last}}}"),
            );
            let report = sandbox.verify("p.c --safety");
            assert_eq!(report["verdict"], verdict, "seed {seed}: {report}\n{text}");
        }
    }
}

#[test]
fn a_logarithm_lies_within_its_bounds() {
    let arguments = [1.0, 1.5, 2.0, 100.0, 0.5, 0.999, 1e-300, 1.7e308, 1023.9, 0.25];
    let logarithms =
        [("log", f64::ln as fn(f64) -> f64), ("log2", f64::log2), ("log10", f64::log10)];
    for (x, (name, compute)) in arguments.into_iter().zip(logarithms.into_iter().cycle()) {
        let (value, far) = (compute(x), 2.0 + compute(x).abs() / 100.0);
        let verdict = |test: String| {
            let text = format!(
                "#include <assert.h>\n#include <math.h>\nint main(void) {{ double y = {name}({x:e}); assert({test}); }}"
            );
            Sandbox::with("p.c", text).verify("p.c --safety")["verdict"].clone()
        };
        assert_eq!(verdict(format!("y != {value:e}")), "unknown", "{name} {x}");
        assert_eq!(
            verdict(format!("y > {:e} && y < {:e}", value - far, value + far)),
            "holds",
            "{name} {x}"
        );
    }
}
