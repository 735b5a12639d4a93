//! Writes `docs/neovim-reference.md` from the declarations.

use ropewalk_vi::options::{Effect, MEANINGLESS};
use ropewalk_vi::{Editor, Opt, autocommands, ex, functions};

use crate::{api, ui};

const WIDTH: usize = 120;

/// `editor` has the extensions whose functions are to be listed.
pub fn reference(editor: &Editor) -> String {
    let mut page = String::from(
        "# Neovim reference\n\nAll that is supported, generated from the declarations by `UPDATE_DOCS=1 cargo test -p ropewalk documents`.\n\
         Each name does what Neovim 0.12.2's `:help` says, but for the notes here and in [the guide](neovim.md).\n\n## API\n",
    );
    for (subject, functions) in api::SUBJECTS {
        page += &format!("\n### {subject}\n\n| Function | Old name | Note |\n| --- | --- | --- |\n");
        for function in *functions {
            let parameters: Vec<_> = function.parameters.iter().map(|(_, name)| name.trim_start_matches('_')).collect();
            let old = if function.old_name.is_empty() { String::new() } else { format!("`{}`", function.old_name) };
            let fast = if function.is_fast { " Fast." } else { "" };
            page += &format!("| `{}({})` | {old} |{fast}{} |\n", function.name, parameters.join(", "), function.note);
        }
    }
    let extended = editor
        .extensions
        .borrow()
        .iter()
        .flat_map(|extension| extension.names())
        .filter(|name| !name.starts_with("nvim_"))
        .collect();
    let options = |effect| {
        Opt::ALL.iter().filter(|option| option.effect() == effect).map(|option| option.declaration().name).collect()
    };
    let lists: [(&str, Vec<&str>); 6] = [
        ("UI events", ui::EVENTS.iter().map(|event| event.0).collect()),
        ("Ex commands", ex::command_names()),
        ("Functions", [ropewalk_script::function_names().collect(), functions::names(), extended].concat()),
        ("Autocommand events", autocommands::event_names()),
        ("Options", options(Effect::Works)),
        ("Options that only warn", options(Effect::Missing)),
    ];
    lists.into_iter().for_each(|(title, names)| page += &format!("\n## {title}\n\n{}\n", paragraph(names)));
    page += "\n## Options that have no meaning here\n\nThey are stored, and do not warn.\n\n| Options | Why |\n| --- | --- |\n";
    for (names, reason) in MEANINGLESS {
        let names: Vec<_> = names.split(' ').map(|name| format!("`{name}`")).collect();
        page += &format!("| {} | {reason} |\n", names.join(" "));
    }
    page
}

fn paragraph(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    names.dedup();
    let mut lines = vec![String::new()];
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() + 3 <= WIDTH => {
                *line += &format!("{}`{name}`", if line.is_empty() { "" } else { " " })
            }
            _ => lines.push(format!("`{name}`")),
        }
    }
    lines.join("\n")
}
