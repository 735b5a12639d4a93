//! Reviewing other authors' changes, and settling clashes with the disk. The core finds the hunks and does the work.

use ropewalk_core::ViewId;
use ropewalk_core::direct::{Decided, Hunk, Scope, Side, Stop, Verdict};
use ropewalk_plugin::age::age;

use super::plugins::own_view;
use super::{Call, plural};
use crate::messages::Kind;
use crate::{Error, Pos, Result, Vi, fail, refused};

pub(super) const SIDES: [(&str, Side); 3] = [("mine", Side::Mine), ("theirs", Side::Theirs), ("both", Side::Both)];

const NO_CHANGES: &str = "There are no changes to review";
const NO_CHANGE_HERE: &str = "There is no change to review in this line (]c goes to the next)";
/// Of a hunk's first line, this many characters are shown in the list.
const LONGEST_EXCERPT: usize = 40;

pub(crate) fn clash_count(count: usize) -> String {
    format!("{count} {}", if count == 1 { "clash" } else { "clashes" })
}

/// `place` is empty, or such as ` 2 of 5`.
fn title(hunk: &Hunk, place: &str) -> String {
    match hunk.is_clash {
        true => format!("Change{place} clashes with the disk"),
        false => format!("Change{place} by {}, {}", hunk.author, age(hunk.time)),
    }
}

/// A view of this session's on the current buffer, with its cursor where the current window's is.
fn view_at_cursor(vi: &Vi) -> Result<ViewId> {
    let view = own_view(vi)?;
    if view != vi.window().view() {
        let offset = vi.lines().offset(vi.cursor());
        vi.editor.core.place(view, offset, offset);
    }
    Ok(view)
}

/// For `]c` and `[c`: the start of the hunk that is `count` further on in the buffer, and round its end.
pub(crate) fn find_change(vi: &Vi, count: usize, is_backward: bool) -> Result<Pos> {
    let (view, core) = (view_at_cursor(vi)?, &vi.editor.core);
    let step = || vi.session.client.go_to_change(view, is_backward, false).map_err(refused)?.ok_or_else(no_changes);
    let (anchor, head) = core.selection(view).unwrap_or_default();
    let mut stop = step()?;
    for _ in 0..count.saturating_sub(1) % stop.count.max(1) {
        vi.yield_point()?;
        stop = step()?;
    }
    // The core has moved the cursor, which is for the motion's user to do.
    core.place(view, anchor, head);
    let Stop { hunk, index, count, .. } = stop;
    let commands = if hunk.is_clash { ":Change, :Settle mine|theirs|both" } else { ":Change, :Keep, :Revert" };
    vi.say(Kind::Echo, &format!("{} ({commands})", title(&hunk, &format!(" {} of {count}", index + 1))));
    Ok(Pos::new(hunk.line.0.min(vi.lines().last()), 0))
}

fn no_changes() -> Error {
    Error::new(NO_CHANGES)
}

/// `:Change`
pub(super) fn show(vi: &Vi, _: &Call) -> Result<()> {
    let Some(hunk) = vi.session.client.change_at(view_at_cursor(vi)?, None).map_err(refused)? else {
        fail!("{NO_CHANGE_HERE}");
    };
    let old = hunk.old.lines().map(|line| format!("- {line}"));
    let new = hunk.new.lines().map(|line| format!("+ {line}"));
    let sides = if hunk.is_clash { "- on the disk, + yours" } else { "- before, + now" };
    let lines: Vec<_> = [format!("{} ({sides})", title(&hunk, ""))].into_iter().chain(old).chain(new).collect();
    let (width, height) = vi.session.ui.size.get();
    let rows: usize = lines.iter().map(|line| line.len().div_ceil(width.max(1))).sum();
    // A message cannot be scrolled.
    if rows >= height && vi.session.ui.is_attached() && vi.program().is_none() && !vi.is_capturing() {
        return show_in_window(vi, &lines);
    }
    vi.for_each(lines.iter(), |line| vi.say(Kind::Echo, line))
}

/// The buffer goes with the window.
fn show_in_window(vi: &Vi, lines: &[String]) -> Result<()> {
    vi.execute("new | setlocal buftype=nofile bufhidden=wipe nobuflisted")?;
    vi.replace_lines(0..1, &(lines.join("\n") + "\n"))?;
    vi.set_cursor(Pos::new(0, 0));
    vi.execute("setlocal filetype=diff nomodifiable")?;
    vi.say(Kind::Echo, ":quit closes this window");
    Ok(())
}

/// `:Changes`
pub(super) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let all = vi.session.client.list_changes(None, author_in(call)).map_err(refused)?;
    if all.is_empty() {
        vi.say(Kind::Echo, NO_CHANGES);
    }
    vi.for_each(all.iter(), |hunk| {
        let buffer = vi.editor.adopt(hunk.buffer);
        let place = format!("{}:{}", vi.session.label_of(&buffer), hunk.line.0 + 1);
        let author = if hunk.is_clash { "(clash)" } else { &hunk.author };
        let size = format!("+{} -{}", hunk.new.lines().count(), hunk.old.lines().count());
        let excerpt = hunk.new.lines().chain(hunk.old.lines()).map(str::trim).find(|line| !line.is_empty());
        let excerpt = excerpt.unwrap_or_default();
        vi.say(Kind::Echo, &format!("{:3} {place:16} {author:8} {size:7} {excerpt:.LONGEST_EXCERPT$}", buffer.number));
    })
}

/// Those who have unreviewed changes in any open buffer.
pub(super) fn authors(vi: &Vi) -> Vec<String> {
    let all = vi.session.client.list_changes(None, None).unwrap_or_default();
    all.iter().filter(|hunk| !hunk.is_clash).map(|hunk| hunk.author.to_string()).collect()
}

fn author_in<'a>(call: &Call<'a>) -> Option<&'a str> {
    Some(call.argument).filter(|name| !name.is_empty())
}

/// The offset of the one line that a command is about, or `None` if its range is the whole buffer.
fn offset_in(vi: &Vi, call: &Call) -> Result<Option<usize>> {
    let lines = vi.lines();
    match call.lines().len() {
        count if call.addresses == 2 && count >= lines.count() => Ok(None),
        ..=1 => Ok(Some(lines.offset(Pos::new(call.lines().start, 0)))),
        _ => fail!("E16: Invalid range: :{} takes one line, or %", call.name),
    }
}

fn scope_of(vi: &Vi, call: &Call) -> Result<Scope> {
    if call.addresses == 0 && author_in(call).is_some() {
        return Ok(Scope::All);
    }
    let (offset, view) = (offset_in(vi, call)?, own_view(vi)?);
    let Some(offset) = offset else { return Ok(Scope::Buffer(view)) };
    match vi.session.client.change_at(view, Some(offset)).map_err(refused)? {
        Some(hunk) if hunk.is_clash => fail!("This is a clash with the disk (:Settle mine|theirs|both)"),
        // A person's typing has no mark, and is found by their name alone.
        None if author_in(call).is_none() => fail!("{NO_CHANGE_HERE}"),
        _ => Ok(Scope::Hunk(view, Some(offset))),
    }
}

/// Returns such as `3 changes in 2 buffers`.
fn decide(vi: &Vi, call: &Call, scope: Scope, verdict: Verdict) -> Result<String> {
    let all = vi.session.client.decide_changes(scope, author_in(call), verdict).map_err(refused)?;
    all.iter().for_each(|decided| vi.session.edits.note_change(decided.buffer));
    let changes = plural(all.iter().map(|Decided { count, .. }| count).sum(), "change");
    match (all.len(), author_in(call)) {
        (0, Some(name)) => fail!("There are no changes by {name} to review"),
        (0, None) => Err(no_changes()),
        (1, _) => Ok(changes),
        (buffers, _) => Ok(format!("{changes} in {buffers} buffers")),
    }
}

pub(super) fn keep(vi: &Vi, call: &Call) -> Result<()> {
    let kept = decide(vi, call, scope_of(vi, call)?, Verdict::Keep)?;
    vi.say(Kind::Message, &format!("Kept {kept}"));
    Ok(())
}

pub(super) fn revert(vi: &Vi, call: &Call) -> Result<()> {
    let scope = scope_of(vi, call)?;
    if scope == Scope::All {
        let hunks = vi.session.client.list_changes(None, author_in(call)).map_err(refused)?;
        let mut in_buffers = hunks.chunk_by(|hunk, next| hunk.buffer == next.buffer);
        in_buffers.try_for_each(|hunks| vi.editor.adopt(hunks[0].buffer).check_modifiable())?;
    } else {
        vi.check_modifiable()?;
    }
    let reverted = in_own_step(vi, || decide(vi, call, scope, Verdict::Revert))?;
    vi.say(Kind::Message, &format!("Reverted {reverted}"));
    Ok(())
}

pub(super) fn settle(vi: &Vi, call: &Call) -> Result<()> {
    let Some(&(_, side)) = SIDES.iter().find(|(name, _)| *name == call.argument) else {
        fail!("E475: Invalid argument: {} is not mine, theirs or both", call.argument);
    };
    if side != Side::Mine {
        vi.check_modifiable()?;
    }
    let (offset, view) = (offset_in(vi, call)?, own_view(vi)?);
    let left =
        in_own_step(vi, || vi.session.client.settle_clash(view, offset, offset.is_none(), side).map_err(refused))?;
    vi.session.edits.note_change(vi.buffer().id);
    // The warning of the clashes is withdrawn first, so that it is not shown above this.
    vi.session.take_news();
    vi.say(
        Kind::Message,
        &match left {
            0 => "Settled; no clash is left".into(),
            _ => format!("Settled; {} left (]c goes on)", clash_count(left)),
        },
    );
    Ok(())
}

/// Has the core make an undo step, which no edit before or after it may join.
fn in_own_step<T>(vi: &Vi, work: impl FnOnce() -> Result<T>) -> Result<T> {
    vi.close_undo_group();
    let result = work()?;
    vi.set_cursor(vi.resting(&vi.lines(), vi.cursor()));
    vi.window().wanted_column.take();
    Ok(result)
}

pub(super) fn blame(vi: &Vi, _: &Call) -> Result<()> {
    let text = match vi.wait(vi.session.client.author_at_cursor(view_at_cursor(vi)?))?.map_err(refused)? {
        Some(step) => format!("Written by {}, {}", step.author, age(step.time)),
        None => "This text is older than the buffer's history".into(),
    };
    vi.say(Kind::Echo, &text);
    Ok(())
}
