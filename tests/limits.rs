//! `--jobs`, `--memory`, `--stats` and what only a terminal gets.

use std::fs::File;
use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Command;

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

#[test]
fn unknown_says_how_far_the_engines_got() {
    let text = "int main(void) { for (int i = 0; i < 9; i++) { long x = nondet(); if (x * x == 1000000000000) reach_error(); } }";
    let sandbox = Sandbox::with("p.c", text);
    let report = sandbox.verify("p.c --safety --engine explicit");
    assert_eq!(report["verdict"], "unknown");
    let reach = &report["progress"][0];
    assert!(
        reach["engine"] == "explicit"
            && reach["unit"] == "states"
            && reach["count"].as_u64() >= Some(9),
        "{report}"
    );
    assert!(
        sandbox.run("verify p.c --safety --engine explicit").out.contains(" states by explicit\n")
    );
    assert!(sandbox.verify("p.c --termination").get("progress").is_none());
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

/// The exit code, and what a terminal shows.
fn on_a_terminal(mut command: Command) -> (Option<i32>, String) {
    let (mut screen, terminal) = terminal();
    let child =
        command.env("TERM", "xterm").stdout(terminal.try_clone().unwrap()).stderr(terminal).spawn();
    drop(command);
    let mut shown = Vec::new();
    // Reading ends with an error once the other end is closed.
    _ = screen.read_to_end(&mut shown);
    (child.unwrap().wait().unwrap().code(), String::from_utf8_lossy(&shown).into_owned())
}

#[test]
fn only_a_terminal_gets_a_status_line_or_a_progress_bar_and_it_is_cleared() {
    let sandbox = Sandbox::with("p.c", COLLATZ);
    for (arguments, code, progress, next) in [
        (
            "verify p.c --termination --timeout 1.5 --engine bmc",
            3,
            "MB: searching by bmc",
            "unknown",
        ),
        ("bench . --termination --timeout 1", 0, "0/1, 0 unsolved", "\r\nsolved 0 of 1"),
    ] {
        let mut command = sandbox.command(arguments);
        command.env("NO_COLOR", "1");
        let (exit, shown) = on_a_terminal(command);
        assert!(
            exit == Some(code)
                && shown.contains(progress)
                && shown.contains(&format!("\x1b[2K{next}")),
            "{shown:?}"
        );
        assert_eq!(sandbox.run(arguments).err, "");
    }
}

#[test]
fn only_a_terminal_gets_colour_unless_that_is_declined() {
    let sandbox = Sandbox::with("p.c", "int main(void) {}");
    for arguments in ["verify p.c --safety", "verify p.c --ctl 'AG ('", "formula valid p", "--help"]
    {
        for (declined, coloured) in [("", true), ("1", false)] {
            let mut command = sandbox.command(arguments);
            command.env("NO_COLOR", declined);
            let shown = on_a_terminal(command).1;
            assert_eq!(shown.contains("\x1b[0m"), coloured, "{arguments}: {shown:?}");
        }
        let ran = sandbox.run(arguments);
        assert!(!(ran.out + &ran.err).contains('\x1b'));
    }
}
