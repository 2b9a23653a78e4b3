//! Shell completions and the manual page, both made from the arguments' grammar.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::arguments::Arguments;

pub(crate) fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "wspan", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each subcommand.
pub(crate) fn page() -> io::Result<String> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    for subcommand in command.get_subcommands() {
        let (man, mut parts) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut parts)?;
        man.render_description_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        page += &format!(".SH \"WSPAN {}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ");
    }
    let examples = command.get_after_help().unwrap_or_default().to_string();
    let examples =
        examples.replace("Examples:\n", "").replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq");
    Ok(format!("{page}.SH EXAMPLES\n.nf\n{examples}\n.fi\n"))
}
