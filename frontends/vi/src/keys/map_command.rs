//! `:map` and its relatives.

use super::{Mapping, parse};
use crate::messages::Kind;
use crate::{Buffer, Result, Vi, fail};

const FLAGS: [&str; 7] = ["<buffer>", "<silent>", "<expr>", "<nowait>", "<unique>", "<script>", "<special>"];
/// `CTRL-V` keeps the character after it from ending the left side.
const QUOTE: char = '\x16';

/// `name` is the command's full name, such as `nnoremap`, `vunmap` or `mapclear`.
pub(crate) fn map_command(vi: &Vi, name: &str, bang: bool, argument: &str) -> Result<()> {
    let verbs = ["mapclear", "noremap", "unmap", "map"];
    let Some((mode, verb)) = verbs.into_iter().find_map(|verb| Some((name.strip_suffix(verb)?, verb))) else {
        fail!("E492: Not an editor command: {name}");
    };
    if bang && !mode.is_empty() {
        fail!("E477: No ! allowed");
    }
    let (mode, mut rest, mut flags) = (if bang { "!" } else { mode }, argument.trim_ascii_start(), Vec::new());
    while let Some(flag) = FLAGS.into_iter().find(|flag| rest.starts_with(flag)) {
        flags.push(flag);
        rest = rest[flag.len()..].trim_ascii_start();
    }
    let (has, current) = (|flag| flags.contains(&flag), vi.buffer());
    let buffer = has("<buffer>").then_some(&*current);
    let (lhs, rhs) = split(rest);
    match verb {
        "mapclear" if rest.is_empty() => vi.clear_mappings(buffer, mode),
        "mapclear" => fail!("E474: Invalid argument"),
        "unmap" if rest.is_empty() => fail!("E474: Invalid argument"),
        "unmap" => vi.remove_mapping(buffer, mode, &lhs),
        _ if rhs.is_empty() => {
            list(vi, buffer, mode, &lhs);
            Ok(())
        }
        _ => {
            let mapping = Mapping {
                lhs,
                rhs: rhs.into(),
                noremap: verb == "noremap" || has("<script>"),
                silent: has("<silent>"),
                expr: has("<expr>"),
                nowait: has("<nowait>"),
                ..Default::default()
            };
            vi.set_mapping(buffer, mode, mapping, has("<unique>"))
        }
    }
}

fn split(sides: &str) -> (String, &str) {
    let (mut lhs, mut chars) = (String::new(), sides.chars());
    while let Some(c) = chars.next().filter(|c| !matches!(c, ' ' | '\t')) {
        lhs.push(if c == QUOTE { chars.next().unwrap_or(c) } else { c });
    }
    (lhs, chars.as_str().trim_start_matches([' ', '\t']))
}

fn list(vi: &Vi, only: Option<&Buffer>, mode: &str, lhs: &str) {
    let (current, wanted, mut rows) = (vi.buffer(), vi.mapping_keys(lhs), Vec::new());
    for buffer in [Some(&*current), None].into_iter().filter(|buffer| buffer.is_some() || only.is_none()) {
        for Mapping { lhs, rhs, mode, noremap, .. } in vi.mappings(buffer, mode) {
            if parse(&lhs).iter().zip(&wanted).all(|(key, wanted)| key == wanted) {
                let (noremap, local) = (if noremap { '*' } else { ' ' }, if buffer.is_some() { '@' } else { ' ' });
                rows.push(format!("{mode:3}{:11} {noremap}{local}{rhs}", lhs.replace(' ', "<Space>")));
            }
        }
    }
    vi.say(Kind::Echo, &if rows.is_empty() { "No mapping found".into() } else { rows.join("\n") });
}
