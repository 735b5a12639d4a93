//! Going from one diagnostic of a buffer to the next.

use super::plugins::own_view;
use crate::messages::Kind;
use crate::{Pos, Result, Vi, fail, refused};

/// For `]d`, `[d`, `]D` and `[D`, which `keys` are. The first two go round the buffer's end.
pub(crate) fn find(vi: &Vi, keys: &str, count: usize) -> Result<Pos> {
    let mut all = vi.session.client.diagnostics(Some(own_view(vi)?)).map_err(refused)?;
    let lines = vi.lines();
    // The cursor cannot rest on a line's end, so one that is there counts as being on the last character.
    let place = |offset| lines.clamp_to_char(lines.pos(offset));
    all.dedup_by_key(|it| place(it.start.offset));
    let (cursor, total) = (vi.cursor(), all.len());
    if total == 0 {
        fail!("There are no diagnostics in this buffer");
    }
    let index = match keys {
        "]d" => (all.partition_point(|it| place(it.start.offset) <= cursor) + count - 1) % total,
        "[d" => (all.partition_point(|it| place(it.start.offset) < cursor) + total - count % total) % total,
        "[D" => 0,
        _ => total - 1,
    };
    let message = all[index].diagnostic.message.lines().next().unwrap_or_default();
    vi.say(Kind::Echo, &format!("({} of {total}) {message}", index + 1));
    Ok(place(all[index].start.offset))
}
