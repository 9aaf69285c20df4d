//! The README and the manual tell the truth.

use std::path::{Path, PathBuf};

use crate::headers::files;
use crate::{Sandbox, committed};

fn pages() -> impl Iterator<Item = PathBuf> {
    files(Path::new("docs"))
        .into_iter()
        .chain([Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md")])
}

/// The insides of the code blocks in a language.
fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    text.split(&format!("```{language}\n"))
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect()
}

#[test]
fn each_command_prints_what_is_shown() {
    let (sandbox, mut commands) = (Sandbox::new(), 0);
    for path in files(Path::new("examples")) {
        sandbox
            .write(&format!("examples/{}", path.file_name().unwrap().display()), committed(&path));
    }
    for page in pages().map(committed) {
        for shown in blocks(&page, "console")
            .into_iter()
            .flat_map(|block| block.split("$ ./muprove ").skip(1))
        {
            let (arguments, output) = shown.split_once('\n').unwrap();
            assert_eq!(sandbox.run(arguments).out, output, "{arguments}");
            commands += 1;
        }
    }
    assert!(commands > 10);
}

#[test]
fn the_readme_shows_the_program_that_it_verifies() {
    let readme = committed("README.md");
    let program = blocks(&readme, "c")[0];
    assert!(program.lines().count() == 10 && committed("examples/first.c").starts_with(program));
}

#[test]
fn each_link_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .trim_start_matches(['#', ' '])
            .to_lowercase()
            .replace(' ', "-")
            .replace(['`', '\'', ','], "")
    };
    for page in pages() {
        let prose = String::from_iter(committed(&page).split('`').step_by(2));
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = || {
                committed(&target)
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || found()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
