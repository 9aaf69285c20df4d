//! `--jobs`, `--memory`, `--stats` and the status line.

use std::fs::File;
use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Stdio;

use crate::Sandbox;
use crate::commands::COLLATZ;

#[test]
fn statistics_name_the_stages_and_the_winner() {
    let sandbox = Sandbox::with("p.c", "int main(void) { int x; while (x > 0) x -= 2; }");
    let report = sandbox.verify("p.c --termination --stats --jobs 1");
    let stages: Vec<_> =
        report["stats"]["stages"].as_array().unwrap().iter().map(|own| &own["stage"]).collect();
    assert_eq!(stages, ["reading", "translating", "simplifying", "searching", "vacuity"]);
    let attempts = report["stats"]["attempts"].as_array().unwrap();
    let winners: Vec<_> = attempts.iter().filter(|own| own["result"] == "proved").collect();
    assert!(winners.len() == 1 && winners[0]["engine"] == report["engine"], "{report}");
    assert!(
        sandbox
            .run("verify p.c --termination --stats")
            .out
            .contains("found the proof, and checked it in")
    );
    assert!(sandbox.verify("p.c --termination").get("stats").is_none());
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_covers_all_processes() {
    let sandbox = Sandbox::with("p.c", COLLATZ);
    let report = sandbox.verify("p.c --termination --memory 2M");
    assert_eq!(report["reason"], "the memory limit was reached");
    let report = sandbox.verify("p.c --termination --memory 0.06G --timeout 3");
    let evictions = report["warnings"].as_array().unwrap().iter().filter_map(|own| own.as_str());
    assert!(
        evictions.filter(|own| own.ends_with("the memory limit was reached")).count() > 1,
        "{report}"
    );
    assert_eq!(sandbox.verify("p.c --safety --memory 1G")["verdict"], "holds");
    for bad in ["--memory 0", "--memory 3X", "--memory lots", "--jobs 0"] {
        assert_eq!(sandbox.run(&format!("verify p.c --safety {bad}")).code, 2);
    }
}

/// The two ends of a terminal of 100 columns.
#[expect(unsafe_code, reason = "std cannot open a terminal")]
fn terminal() -> (File, OwnedFd) {
    let (mut ours, mut theirs) = (0, 0);
    let mut size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are valid or null as `openpty` allows, and nothing else owns what it opens.
    unsafe {
        assert_eq!(
            libc::openpty(
                &mut ours,
                &mut theirs,
                std::ptr::null_mut(),
                std::ptr::null_mut(),
                &raw mut size
            ),
            0
        );
        (File::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs))
    }
}

#[test]
fn only_a_terminal_gets_a_status_line_and_it_is_cleared() {
    let (sandbox, (mut screen, stderr)) = (Sandbox::with("p.c", COLLATZ), terminal());
    let arguments = "verify p.c --termination --timeout 1.5 --engine bmc";
    let child = sandbox
        .command(arguments)
        .env("TERM", "xterm")
        .stderr(stderr)
        .stdout(Stdio::null())
        .spawn();
    let mut shown = Vec::new();
    // Reading ends with an error once the other end is closed.
    _ = screen.read_to_end(&mut shown);
    assert_eq!(child.unwrap().wait().unwrap().code(), Some(3));
    let shown = String::from_utf8_lossy(&shown);
    assert!(shown.contains("MB: searching by bmc") && shown.ends_with("\x1b[2K"), "{shown:?}");
    assert_eq!(sandbox.run(arguments).err, "");
}
