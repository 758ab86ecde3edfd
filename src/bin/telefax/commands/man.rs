//! `telefax man`: the manual page, made from the same text as `--help`.

use std::io;

/// One page for the whole command, with a section for each subcommand.
pub fn page(command: clap::Command) -> io::Result<Vec<u8>> {
    let (mut page, man) = (Vec::new(), clap_mangen::Man::new(command.clone()));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    page.extend(synopsis(command.clone()).bytes());
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        let subcommand = subcommand.clone().bin_name(format!("telefax {name}"));
        let mut sections = synopsis(subcommand.clone()).into_bytes();
        let man = clap_mangen::Man::new(subcommand);
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        render_examples(&man, &mut sections)?;
        let subsections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
        page.extend(format!(".SH \"TELEFAX {}\"\n{subsections}", name.to_uppercase()).bytes());
    }
    render_examples(&man, &mut page)?;
    Ok(page)
}

/// As in `--help`. The generator's own lists the flags without their values.
fn synopsis(mut command: clap::Command) -> String {
    let usage = command.render_usage().to_string();
    format!(".\n.SH SYNOPSIS\n{}\n", usage.trim_start_matches("Usage: "))
}

fn render_examples(man: &clap_mangen::Man, page: &mut Vec<u8>) -> io::Result<()> {
    let mut section = Vec::new();
    man.render_extra_section(&mut section)?;
    // Unfilled, so that each example keeps its line.
    let section = String::from_utf8_lossy(&section).replace(".SH EXTRA\n", ".SH EXAMPLES\n.nf\n");
    page.extend(format!("{section}.fi\n").bytes());
    Ok(())
}
