//! `:append`, `:insert` and `:change`, whose text is the lines that follow them up to a `.`.

use crate::ex::{BLANKS, Call, split_while};
use crate::{Opt, Result, Vi, fail};

/// A script gives the lines within the command's argument. Otherwise they are asked for.
fn read_lines(vi: &Vi, argument: &str) -> Result<Vec<String>> {
    let mut given = argument.split('\n');
    let mut lines = match given.next().unwrap_or_default() {
        "" => Vec::new(),
        first if let Some(line) = first.strip_prefix('|') => vec![line.to_owned()],
        first => fail!("E488: Trailing characters: {first}"),
    };
    lines.extend(given.take_while(|line| *line != ".").map(String::from));
    if argument.is_empty() && (vi.has_typeahead() || vi.reads_typed_keys()) {
        while let Some(line) = vi.ask_line("", "")?.filter(|line| line != ".") {
            lines.push(line);
        }
    }
    Ok(lines)
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    vi.check_modifiable()?;
    let new = read_lines(vi, call.argument)?;
    let lines = vi.lines();
    let old = match call.name {
        // The one line of an empty buffer is not kept.
        _ if lines.text.is_empty() && !new.is_empty() => 0..1,
        "append" => call.last..call.last,
        "insert" => call.last.saturating_sub(1)..call.last.saturating_sub(1),
        _ => call.lines(),
    };
    let model = lines.line(call.first.saturating_sub(1).min(lines.last()));
    let indents = vi.flag(Opt::AutoIndent) != call.bang && call.argument.is_empty();
    let indent = if indents { split_while(&model, |c| BLANKS.contains(&c)).0 } else { "" };
    let text: String =
        new.iter().map(|line| format!("{}{line}\n", if line.is_empty() { "" } else { indent })).collect();
    let old = old.start.min(lines.count())..old.end.min(lines.count());
    drop(lines);
    let filled = if old.is_empty() && new.is_empty() { old } else { vi.fill_lines(old, |_| Ok(text))? };
    let stays = filled.is_empty() && call.name != "append";
    vi.go_to_indent(filled.end.saturating_sub((!stays).into()).min(vi.lines().last()));
    Ok(())
}
