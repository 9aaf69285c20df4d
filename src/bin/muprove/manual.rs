//! What is made from the description of the command line: completions and the manual page.

use clap_complete::Shell;
use clap_mangen::Man;

use crate::{Ending, Exit, cli, console};

pub fn completions(shell: Shell) -> Ending {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli::command(), "muprove", &mut script);
    console::out(&String::from_utf8_lossy(&script));
    Ok(Exit::Yes)
}

/// One page, with a section for each command.
pub fn man() -> Ending {
    const EXIT_STATUS: &str = ".SH EXIT STATUS\n0 for holds or yes, 1 for fails or no, \
        2 for bad input or usage, 3 for unknown, and 4 for a fault in muprove.\n";
    let mut command = cli::command().disable_help_subcommand(true);
    command.build();
    let sections = |command: &clap::Command, parts: &[Section]| {
        let (man, mut text) = (Man::new(command.clone()), Vec::new());
        parts.iter().try_for_each(|part| part(&man, &mut text)).expect("a vector takes any text");
        String::from_utf8_lossy(&text).into_owned()
    };
    let body: [Section; 3] = [
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
    ];
    let mut page =
        sections(&command, &[&[Man::render_title, Man::render_name_section], &body[..]].concat());
    for own in
        command.get_subcommands().flat_map(|own| [own].into_iter().chain(own.get_subcommands()))
    {
        page += &format!(".SH {}\n", own.get_bin_name().unwrap_or_default().to_uppercase());
        page += &sections(own, &body).replace("\n.SH ", "\n.SS ");
        page.extend(own.get_after_help().map(|text| {
            format!(
                ".PP\n.nf\n{}\n.fi\n",
                text.to_string().replace('-', "\\-").replace('\'', "\\(aq")
            )
        }));
    }
    console::out(&(page + EXIT_STATUS));
    Ok(Exit::Yes)
}

type Section = fn(&Man, &mut dyn std::io::Write) -> std::io::Result<()>;
