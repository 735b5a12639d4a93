//! `:map`, `:abbreviate` and their relatives.

use ropewalk_script::Origin;

use super::{Mapping, Modes};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

const FLAGS: [&str; 7] = ["<buffer>", "<silent>", "<expr>", "<nowait>", "<unique>", "<script>", "<special>"];
/// `CTRL-V` takes any meaning from the character after it.
const QUOTE: char = '\x16';

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verb {
    Map,
    NoRemap,
    Remove,
    Clear,
}

/// `name` is the command's full name, such as `nnoremap`, `vunmap` or `mapclear`.
pub(crate) fn map_command(vi: &Vi, name: &str, bang: bool, argument: &str) -> Result<()> {
    let verbs = [("mapclear", Verb::Clear), ("noremap", Verb::NoRemap), ("unmap", Verb::Remove), ("map", Verb::Map)];
    let Some((mode, verb)) = verbs.into_iter().find_map(|(word, verb)| Some((name.strip_suffix(word)?, verb))) else {
        fail!("E492: Not an editor command: {name}");
    };
    if bang && !mode.is_empty() {
        fail!("E477: No ! allowed");
    }
    run(vi, verb, Modes::named(if bang { "!" } else { mode })?, argument)
}

/// `name` is the command's full name, such as `iabbrev`, `unabbreviate` or `cabclear`.
pub(crate) fn abbreviation_command(vi: &Vi, name: &str, argument: &str) -> Result<()> {
    let (mode, rest) = if name.starts_with(['i', 'c']) { name.split_at(1) } else { ("!", name) };
    let verb = match rest {
        "abclear" => Verb::Clear,
        "noreabbrev" => Verb::NoRemap,
        "unabbrev" | "unabbreviate" => Verb::Remove,
        _ => Verb::Map,
    };
    run(vi, verb, Modes::named(mode)?.for_abbreviations(true), argument)
}

fn run(vi: &Vi, verb: Verb, modes: Modes, argument: &str) -> Result<()> {
    let mut rest = argument.trim_ascii_start();
    let mut flags = Vec::new();
    while let Some(flag) = FLAGS.into_iter().find(|flag| rest.starts_with(flag)) {
        flags.push(flag);
        rest = rest[flag.len()..].trim_ascii_start();
    }
    let has = |flag| flags.contains(&flag);
    let current = vi.buffer();
    let buffer = has("<buffer>").then_some(&*current);
    let (lhs, rhs) = split(rest);
    match verb {
        Verb::Clear if rest.is_empty() => drop(vi.unmap(buffer, modes, |_| true)),
        Verb::Clear => fail!("E474: Invalid argument"),
        Verb::Remove if rest.is_empty() => fail!("E474: Invalid argument"),
        Verb::Remove if rhs.is_empty() => vi.remove_mapping(buffer, modes, &lhs)?,
        Verb::Remove => vi.remove_mapping(buffer, modes, &unquoted(rest))?,
        _ if rhs.is_empty() => list(vi, buffer.is_some(), modes, &lhs),
        _ => {
            let mapping = Mapping {
                lhs,
                rhs: unquoted(rhs),
                modes,
                noremap: verb == Verb::NoRemap,
                script: has("<script>"),
                silent: has("<silent>"),
                expr: has("<expr>"),
                nowait: has("<nowait>"),
                origin: Origin::here(vi),
                ..Mapping::default()
            };
            vi.set_mapping(buffer, mapping, has("<unique>"))?;
        }
    }
    Ok(())
}

fn split(sides: &str) -> (String, &str) {
    let mut lhs = String::new();
    let mut chars = sides.chars();
    while let Some(c) = chars.next().filter(|c| !matches!(c, ' ' | '\t')) {
        lhs.push(if c == QUOTE { chars.next().unwrap_or(c) } else { c });
    }
    (lhs, chars.as_str().trim_start_matches([' ', '\t']))
}

fn unquoted(side: &str) -> String {
    let mut plain = String::new();
    let mut chars = side.chars();
    while let Some(c) = chars.next() {
        match if c == QUOTE { chars.next() } else { Some(c) } {
            Some('<') if c == QUOTE => plain += "<lt>",
            other => plain.extend(other),
        }
    }
    plain
}

fn list(vi: &Vi, only_local: bool, modes: Modes, lhs: &str) {
    let wanted = vi.mapping_keys(lhs);
    let mut found = vi.mappings_here(modes);
    found.retain(|(entry, is_local)| (*is_local || !only_local) && entry.lhs.iter().zip(&wanted).all(|(a, b)| a == b));
    if !modes.is_abbreviation() {
        found.sort_by_key(|(entry, is_local)| (!is_local, entry.lhs[0].char().unwrap_or(char::MAX)));
    }
    let mut rows = Vec::new();
    for (entry, is_local) in found {
        let Mapping { modes, noremap, script, description, origin, .. } = &entry.mapping;
        let remapping = if *script {
            '&'
        } else if *noremap {
            '*'
        } else {
            ' '
        };
        let scope = if is_local { '@' } else { ' ' };
        rows.push(format!("{:3}{:11} {remapping}{scope}{}", modes.letters(), entry.shown_lhs(), entry.shown_rhs(vi)));
        rows.extend((!description.is_empty()).then(|| format!("{:17}{description}", "")));
        rows.extend(vi.verbose_origin(origin));
    }
    if rows.is_empty() {
        rows.push(format!("No {} found", if modes.is_abbreviation() { "abbreviation" } else { "mapping" }));
    }
    // Scripts that read the listing expect an empty line before it.
    vi.say(Kind::Echo, &format!("{}{}", if vi.is_capturing() { "\n" } else { "" }, rows.join("\n")));
}
