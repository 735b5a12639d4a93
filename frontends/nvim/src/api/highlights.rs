//! Highlight groups and the names of colours.

use std::rc::Rc;

use ropewalk_vi::ex::highlights::{COLOURS, Highlight, colour};
use ropewalk_vi::{Dict, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};
use crate::ui::xterm;

api!(
    #[api(since = 3)]
    fn nvim_get_hl_by_name(call: &Call, name: Text, rgb: bool) -> Answer<Dict> {
        let Some(group) = call.editor.ex.highlights.get(&name) else {
            return Err(Failure::exception(format!("Invalid highlight name: {name:.200}")));
        };
        let colours = [("foreground", group.foreground), ("background", group.background), ("special", group.special)];
        let colours = colours
            .into_iter()
            .filter_map(|(key, colour)| Some((key, i64::from(if rgb { colour? } else { xterm(colour?) }).into())));
        Ok(Value::dict(colours.chain(group.attributes().map(|name| (name, Value::Bool(true))))).as_dict()?)
    }

    #[api(since = 3)]
    fn nvim_get_hl_by_id(call: &Call, hl_id: i64, rgb: bool) -> Answer<Dict> {
        let name = name_of(call, hl_id).ok_or_else(|| Failure::exception(format!("Invalid highlight id: {hl_id}")))?;
        nvim_get_hl_by_name(call, name.as_ref().into(), rgb)
    }

    #[api(since = 7)]
    fn nvim_get_hl_id_by_name(call: &Call, name: Text) -> Answer<i64> {
        Ok(call.editor.ex.highlights.id_or_new(&name).unwrap_or(0))
    }

    /// In namespace 0 only. A terminal's colours follow from the RGB ones.
    #[api(since = 7)]
    fn nvim_set_hl(call: &Call, ns_id: i64, name: Text, val: Options) -> Answer<()> {
        let groups = &call.editor.ex.highlights;
        if ns_id != 0 {
            invalid!("Highlight groups in a namespace are not supported");
        } else if val.flag("default")? && is_defined(call, &name) {
            return Ok(());
        }
        let shade = |short, long| match val.get(short).or(val.get(long)) {
            None => Ok(None),
            Some(Value::Number(number)) => Ok(u32::try_from(number).ok().map(|number| number & 0xff_ffff)),
            Some(Value::String(name)) if name.is_empty() || name.eq_ignore_ascii_case("none") => Ok(None),
            Some(other) => colour(&other.display())
                .map(Some)
                .ok_or_else(|| Failure::validation(format!("'{:.100}' is not a valid color", other.display()))),
        };
        let group = Highlight {
            foreground: shade("fg", "foreground")?,
            background: shade("bg", "background")?,
            special: shade("sp", "special")?,
            bold: val.flag("bold")?,
            italic: val.flag("italic")?,
            underline: val.flag("underline")?,
            undercurl: val.flag("undercurl")?,
            reverse: val.flag("reverse")?,
            strikethrough: val.flag("strikethrough")?,
        };
        match val.string("link")? {
            Some(target) => groups.link(&name, &target),
            None => groups.set(&name, group),
        }
        call.editor.touch_highlights();
        Ok(())
    }

    #[api(since = 1, was = "vim_name_to_color")]
    fn nvim_get_color_by_name(_: &Call, name: Text) -> Answer<i64> {
        Ok(colour(&name).map_or(-1, i64::from))
    }

    /// Has the common names only.
    #[api(since = 1, was = "vim_get_color_map")]
    fn nvim_get_color_map(_: &Call) -> Answer<Dict> {
        Ok(Value::dict(COLOURS.iter().map(|(name, colour)| (name, i64::from(*colour).into()))).as_dict()?)
    }
);

pub(super) fn name_of(call: &Call, id: i64) -> Option<Rc<str>> {
    call.editor.ex.highlights.name(id).map(Rc::from)
}

/// Asking for a group's id, or linking to it, makes the group and leaves it undefined.
fn is_defined(call: &Call, name: &str) -> bool {
    let groups = &call.editor.ex.highlights;
    let is_link = groups.id(name).is_some_and(|id| groups.follow(id) != Some(id));
    is_link || groups.get(name).is_some_and(|group| group != Highlight::default())
}
