//! `:match`, `:2match` and `:3match`.

use ropewalk_script::pattern_end;

use crate::ex::{Call, first_word};
use crate::window::{Match, Target};
use crate::{Result, Vi, fail};

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let id @ 1..=3 = call.count().unwrap_or(1) as i64 else { fail!("E476: Invalid command") };
    let window = vi.window();
    window.matches.remove(id);
    vi.session.touch();
    let (group, rest) = first_word(call.argument);
    let rest = match rest.chars().next() {
        _ if group.is_empty() || group.starts_with(['|', '"']) => call.argument,
        _ if group.eq_ignore_ascii_case("none") => rest,
        None => fail!("E475: Invalid argument: {}", call.argument),
        Some(delimiter) => {
            let text = &rest[delimiter.len_utf8()..];
            let (pattern, rest) = text.split_at(pattern_end(text, delimiter));
            let Some(rest) = rest.strip_prefix(delimiter) else { fail!("E475: Invalid argument: {}", call.argument) };
            if !rest.trim().is_empty() && !rest.trim().starts_with(['|', '"']) {
                fail!("E488: Trailing characters: {}", rest.trim());
            }
            vi.add_match(
                &window,
                Match { id, group: group.into(), priority: 10, target: Target::Pattern(pattern.into()), conceal: None },
            )?;
            rest
        }
    };
    // A `|` in the pattern ends nothing, so the command is given the whole line.
    rest.trim_start().strip_prefix('|').map_or(Ok(()), |next| vi.execute(next))
}
