//! The completion menu, for a UI that draws it.

use super::{Answer, Call};
use crate::codec::Options;

api!(
    /// Only for the menu of insert mode.
    #[api(since = 6)]
    fn nvim_select_popupmenu_item(call: &Call, item: i64, insert: bool, finish: bool, opts: Options) -> Answer<()> {
        opts.allow(&[])?;
        let Some(popup) = call.session.popup() else { return Ok(()) };
        if !(-1..popup.items.len() as i64).contains(&item) {
            return Ok(());
        }
        let [down, up] = if insert || finish { ["<C-N>", "<C-P>"] } else { ["<Down>", "<Up>"] };
        let distance = item - popup.selected.map_or(-1, |index| index as i64);
        let mut keys = if distance > 0 { down } else { up }.repeat(distance.unsigned_abs() as usize);
        if finish {
            keys += if item < 0 { "<C-E>" } else { "<C-Y>" };
        }
        call.feed_keys(&ropewalk_vi::keys::replace_termcodes(&keys, true, true), "in")?;
        call.channel.inspect(|channel| channel.has_typed.set(true));
        Ok(())
    }
);
