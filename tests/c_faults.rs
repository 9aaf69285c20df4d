//! The programs of `c/faults.txt` get the verdicts that their headers promise.

use crate::Sandbox;

#[test]
fn corners_of_c_get_their_verdicts() {
    let mut parts = include_str!("c/faults.txt").split("\n=== ");
    let (preamble, mut faults) = (parts.next().unwrap(), Vec::new());
    for (name, text) in parts.map(|part| part.split_once('\n').unwrap()) {
        let promises: Vec<_> = text
            .lines()
            .filter_map(|line| line.strip_prefix("// ")?.split_once(": "))
            .filter(|(verdict, _)| ["holds", "fails", "unknown"].contains(verdict))
            .collect();
        assert!(promises.iter().any(|promise| promise.0 == "fails"), "{name} needs a failing twin");
        let sandbox = Sandbox::with("program.c", format!("{preamble}\n{text}"));
        for (verdict, arguments) in promises {
            let ran = sandbox.run(&format!("verify program.c {arguments} --timeout 10 --no-trace"));
            if !ran.out.starts_with(verdict) {
                faults.push(format!("{name} {arguments}: not {verdict}: {}{}", ran.out, ran.err));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.concat());
}
