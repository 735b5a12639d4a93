//! Commands that walk and list the session's undo tree.

use std::time::SystemTime;

use ropewalk_core::direct::Distance;

use super::{Call, plural};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

const DAY: i64 = 24 * 60 * 60;

pub(super) fn undo(vi: &Vi, call: &Call) -> Result<()> {
    call.count().map_or_else(|| vi.undo(1, false), |state| vi.travel_to(state))
}

pub(super) fn join(vi: &Vi, _: &Call) -> Result<()> {
    if vi.has_just_undone() {
        fail!("E790: undojoin is not allowed after undo");
    }
    vi.open_undo_group(vi.buffer().id);
    Ok(())
}

/// `:earlier` and `:later`.
pub(super) fn travel(vi: &Vi, call: &Call) -> Result<()> {
    let spelled = if call.argument.is_empty() { "1" } else { call.argument };
    let unit = spelled.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &spelled[..spelled.len() - unit.len()];
    let count = digits.parse().unwrap_or(i64::MAX) * if call.name == "earlier" { -1 } else { 1 };
    let seconds = |each| Distance::Seconds(count.saturating_mul(each));
    vi.travel_in_time(match (digits.is_empty(), unit) {
        (false, "") => Distance::Steps(count),
        (false, "s") => seconds(1),
        (false, "m") => seconds(60),
        (false, "h") => seconds(60 * 60),
        (false, "d") => seconds(DAY),
        (false, "f") => Distance::Saves(count),
        _ => fail!("E475: Invalid argument: {spelled}"),
    })
}

/// Lists the steps that have no later one on their branch.
pub(super) fn list(vi: &Vi, _: &Call) -> Result<()> {
    let tree = vi.session.client.undo_tree(vi.await_history()?);
    if tree.entries.is_empty() {
        vi.say(Kind::Message, "Nothing to undo");
        return Ok(());
    }
    // Both are indexed by state.
    let mut depths = vec![0];
    let mut is_leaf = vec![true; tree.entries.len() + 1];
    for entry in &tree.entries {
        depths.push(depths[entry.parent] + 1);
        is_leaf[entry.parent] = false;
    }
    vi.say(Kind::Echo, "number changes  when               saved");
    for (state, entry) in (1..).zip(&tree.entries).filter(|(state, _)| is_leaf[*state]) {
        vi.yield_point()?;
        let save = tree.saves.iter().rposition(|&saved| saved == state).map(|index| (index + 1).to_string());
        let (depth, when) = (depths[state], spell_time(vi, entry.time.into())?);
        vi.say(Kind::Echo, format!("{state:6} {depth:7}  {when:17}  {:>3}", save.unwrap_or_default()).trim_end());
    }
    Ok(())
}

fn spell_time(vi: &Vi, time: i64) -> Result<String> {
    let format = match SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64 - time {
        age @ ..100 => return Ok(format!("{} ago", plural(age.max(0) as usize, "second"))),
        age if age < DAY / 2 => "%H:%M:%S",
        _ => "%Y/%m/%d %H:%M:%S",
    };
    Ok(vi.call_function(&"strftime".into(), &[format.into(), time.into()])?.string()?.to_string())
}
