//! What `bench` stores, and what it does with that: resuming, shards, merging and comparing.

use serde_json::Value;

use crate::commands::COLLATZ;
use crate::{Sandbox, committed};

/// A folder with a program that ends, one that does not, and a broken one.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("set/a.c", "int main(void) {}");
    sandbox.write("set/deeper/=b.t2", "START: 0; FROM: 0; TO: 0;");
    sandbox.write("set/z.c", "int main(");
    sandbox.write("set/notes.txt", "no program");
    sandbox
}

fn records(sandbox: &Sandbox, name: &str) -> Vec<Value> {
    sandbox.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn outcomes(sandbox: &Sandbox, name: &str) -> Vec<String> {
    records(sandbox, name)
        .iter()
        .map(|own| format!("{} {} {}", own["file"], own["verdict"], own["status"]).replace('"', ""))
        .collect()
}

const OUTCOMES: [&str; 3] =
    ["set/a.c holds solved", "set/deeper/=b.t2 fails solved", "set/z.c null error"];

#[test]
fn a_folder_is_run_with_one_property_and_stored_in_both_formats() {
    let sandbox = sandbox();
    let ran = sandbox.run("bench set --termination --csv r.csv --jsonl r.jsonl --html r.html");
    assert!(
        ran.code == 0
            && ran.out.contains("solved 2 of 3, wrong 0, unknown 0, error 1")
            && ran.err.is_empty(),
        "{ran:?}"
    );
    assert_eq!(outcomes(&sandbox, "r.jsonl"), OUTCOMES);
    assert_eq!(sandbox.read("r.html").matches("<circle").count(), 2);
    sandbox.run("bench --merge r.csv --jsonl again.jsonl");
    assert_eq!(sandbox.read("again.jsonl"), sandbox.read("r.jsonl"));
}

#[test]
fn no_cell_is_a_formula_to_a_spreadsheet() {
    let sandbox = Sandbox::with("s.tsv", "file\targs\n=1+1.c\t--safety\n@x.c\n'+y.c\n");
    sandbox.run("bench s.tsv --csv r.csv");
    let text = sandbox.read("r.csv");
    let rows: Vec<_> =
        csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
    assert!(
        rows.len() == 3
            && rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])),
        "{text}"
    );
    sandbox.run("bench --merge r.csv --jsonl r.jsonl");
    assert_eq!(
        outcomes(&sandbox, "r.jsonl"),
        ["'+y.c null error", "=1+1.c null error", "@x.c null error"]
    );
}

#[test]
fn a_run_resumes_from_any_point_at_which_its_file_is_cut() {
    let sandbox = sandbox();
    sandbox.run("bench set --termination --csv r.csv --jsonl r.jsonl");
    // A task that is run again now gets another verdict.
    sandbox.write("set/a.c", "int main(void) { for (;;); }");
    for (flag, first) in [("csv", 2), ("jsonl", 1)] {
        let whole = sandbox.read(&format!("r.{flag}"));
        let start: usize = whole.split_inclusive('\n').take(first).map(str::len).sum();
        for end in
            [start - 1, start, start + 1, start + 30, whole.len() - 3, whole.len() - 2, whole.len()]
        {
            sandbox.write("cut", &whole[..end]);
            let ran = sandbox.run(&format!("bench set --termination --{flag} cut --resume"));
            assert!(
                ran.out.starts_with("ok    holds") && ran.out.contains("solved 2 of 3"),
                "{flag} {end}: {ran:?}"
            );
            let merged = sandbox.run("bench --merge cut");
            assert!(merged.out == ran.out && merged.err.is_empty(), "{flag} {end}: {merged:?}");
            assert_eq!(sandbox.read("cut").lines().count(), whole.lines().count());
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn results_are_written_as_they_come_and_a_crash_costs_one_task() {
    let sandbox = sandbox();
    sandbox.write("set/b.c", COLLATZ);
    let mut bench = sandbox
        .command("bench set --termination --jsonl r.jsonl")
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let victim = std::iter::repeat_with(|| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        std::fs::read_to_string(sandbox.path("r.jsonl"))
            .ok()
            .filter(|text| text.contains("a.c"))?;
        let mut processes = std::fs::read_dir("/proc").unwrap().flatten().map(|own| own.path());
        let child = |own: &std::path::PathBuf| {
            let read = |name| std::fs::read_to_string(own.join(name)).unwrap_or_default();
            read("cmdline").contains("set/b.c")
                && read("status").contains(&format!("PPid:\t{}\n", bench.id()))
        };
        processes.find(child)
    });
    let victim = victim.take(5000).flatten().next().unwrap();
    let number = victim.file_name().unwrap().to_str().unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -KILL {number}")])
            .status()
            .unwrap()
            .success()
    );
    assert!(bench.wait().unwrap().success());
    assert_eq!(
        outcomes(&sandbox, "r.jsonl"),
        [OUTCOMES[0], "set/b.c null error", OUTCOMES[1], OUTCOMES[2]]
    );
}

#[test]
fn each_task_has_its_limits() {
    let sandbox = Sandbox::with("set/b.c", COLLATZ);
    assert!(
        sandbox
            .run("bench set --termination --memory 2")
            .out
            .contains("the memory limit was reached")
    );
    assert!(
        sandbox
            .run("bench set --termination --timeout 0.2")
            .out
            .contains("the time limit was reached")
    );
}

#[test]
fn shards_merge_to_the_whole() {
    let sandbox = sandbox();
    for shard in 1..=4 {
        sandbox.run(&format!("bench set --termination --shard {shard}/4 --jsonl {shard}.jsonl"));
        assert_eq!(
            outcomes(&sandbox, &format!("{shard}.jsonl")),
            OUTCOMES[shard - 1..shard.min(3)]
        );
    }
    let ran =
        sandbox.run("bench --merge 3.jsonl 1.jsonl 4.jsonl 2.jsonl 1.jsonl --jsonl all.jsonl");
    assert!(ran.code == 0 && ran.out.contains("solved 2 of 3"), "{ran:?}");
    assert_eq!(outcomes(&sandbox, "all.jsonl"), OUTCOMES);
}

#[test]
fn stored_results_of_format_1_open_whole_and_are_compared() {
    let (csv, jsonl) =
        (committed("tests/formats/bench-1.csv"), committed("tests/formats/bench-1.jsonl"));
    let sandbox = Sandbox::with("old.csv", &csv);
    // As a spreadsheet with a decimal comma saves it.
    sandbox.write(
        "saved.csv",
        format!("\u{FEFF}{}", csv.replace(',', ";").replace(";0.", ";0,").replace('\n', "\r\n")),
    );
    sandbox.write("old.jsonl", &jsonl);
    for name in ["old.csv", "saved.csv", "old.jsonl"] {
        sandbox.run(&format!("bench --merge {name} --jsonl from-{name}"));
        let (read, stored) =
            (records(&sandbox, &format!("from-{name}")), records(&sandbox, "old.jsonl"));
        assert_eq!(read.len(), stored.len());
        assert!(stored.iter().zip(read).all(|(stored, read)| {
            stored.as_object().unwrap().iter().all(|(key, own)| read[key] == *own)
        }));
    }
    let same = sandbox.run("bench --compare old.csv old.jsonl");
    assert!(
        same.code == 0
            && same
                .out
                .ends_with("contradicts 0, gained 0, lost 0, faster 0, slower 0, unmatched 0\n"),
        "{same:?}"
    );

    let mut changed = records(&sandbox, "old.jsonl");
    (changed[0]["verdict"], changed[1]["seconds"], changed[3]["file"]) =
        ("fails".into(), 9.into(), "other.c".into());
    (changed[2]["verdict"], changed[2]["status"]) = ("holds".into(), "solved".into());
    sandbox.write("new.jsonl", String::from_iter(changed.iter().map(|own| format!("{own}\n"))));
    let ran = sandbox.run("bench --compare old.csv new.jsonl");
    assert_eq!(ran.code, 1);
    insta::assert_snapshot!(ran.out);
}

#[test]
fn no_file_is_lost_to_a_mistake() {
    let sandbox = sandbox();
    sandbox.run("bench set --termination --jsonl r.jsonl");
    sandbox.write("later.jsonl", sandbox.read("r.jsonl").replace("\"version\":1", "\"version\":2"));
    sandbox.write("other.json", "{\"mine\": 1}");
    let files = ["r.jsonl", "later.jsonl", "other.json", "set/a.c", "set/notes.txt"];
    let before = files.map(|name| sandbox.read(name));
    for (arguments, message) in [
        ("set --termination --jsonl r.jsonl", "give --resume"),
        (
            "set --termination --jsonl r.jsonl --resume --timeout 5",
            "the stored results are for `--timeout 60`",
        ),
        ("set --termination --csv r.jsonl --resume", "is not as `muprove bench` leaves"),
        ("set --termination --jsonl set/notes.txt --resume", "is not as `muprove bench` leaves"),
        ("set --termination --jsonl other.json --resume", "this is no result"),
        ("set --termination --jsonl later.jsonl --resume", "it has format 2"),
        ("set --termination --html set/a.c", "it is an input"),
        ("set --termination --csv x --jsonl x", "another output"),
        ("--merge r.jsonl --html r.jsonl", "it is an input"),
        ("--merge set/notes.txt", "no file of results"),
        ("set --shard 0/2", "from 1 to N"),
    ] {
        let ran = sandbox.run(&format!("bench {arguments}"));
        assert!(
            ran.code == 2 && ran.out.is_empty() && ran.err.contains(message),
            "{arguments}: {ran:?}"
        );
    }
    assert_eq!(files.map(|name| sandbox.read(name)), before);
}
