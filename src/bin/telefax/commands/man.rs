//! `telefax man`: the manual page, made from the same text as `--help`.

use std::io;

/// One page for the whole command, with a section for each subcommand.
pub fn page(command: clap::Command) -> io::Result<Vec<u8>> {
    let (mut page, man) = (Vec::new(), clap_mangen::Man::new(command.clone()));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        let man = clap_mangen::Man::new(subcommand.clone().bin_name(format!("telefax {name}")));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        render_examples(&man, &mut sections)?;
        let subsections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
        page.extend(format!(".SH \"TELEFAX {}\"\n{subsections}", name.to_uppercase()).bytes());
    }
    render_examples(&man, &mut page)?;
    Ok(page)
}

fn render_examples(man: &clap_mangen::Man, page: &mut Vec<u8>) -> io::Result<()> {
    let mut section = Vec::new();
    man.render_extra_section(&mut section)?;
    // Unfilled, so that each example keeps its line.
    let section = String::from_utf8_lossy(&section).replace(".SH EXTRA\n", ".SH EXAMPLES\n.nf\n");
    page.extend(format!("{section}.fi\n").bytes());
    Ok(())
}
