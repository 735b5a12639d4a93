//! Highlight groups and the names of colours.

use std::rc::Rc;

use ropewalk_vi::ex::highlights::{COLOURS, Definition, Highlight, RARE_ATTRIBUTES, colour, terminal_index};
use ropewalk_vi::{Dict, Opt, Value, Window};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};
use crate::ui::status::{self, Part};
use crate::ui::xterm;

const ATTRIBUTES: [&str; 6] = ["bold", "italic", "underline", "undercurl", "reverse", "strikethrough"];
const OTHER_KEYS: [&str; 18] = [
    "fg",
    "bg",
    "sp",
    "foreground",
    "background",
    "special",
    "blend",
    "link",
    "link_global",
    "global_link",
    "cterm",
    "ctermfg",
    "ctermbg",
    "default",
    "force",
    "update",
    "fg_indexed",
    "bg_indexed",
];

api!(
    #[api(since = 3, deprecated = 9)]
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

    #[api(since = 3, deprecated = 9)]
    fn nvim_get_hl_by_id(call: &Call, hl_id: i64, rgb: bool) -> Answer<Dict> {
        let name = name_of(call, hl_id).ok_or_else(|| Failure::exception(format!("Invalid highlight id: {hl_id}")))?;
        nvim_get_hl_by_name(call, name.as_ref().into(), rgb)
    }

    #[api(since = 7)]
    fn nvim_get_hl_id_by_name(call: &Call, name: Text) -> Answer<i64> {
        Ok(call.editor.ex.highlights.id_or_new(&name).unwrap_or(0))
    }

    #[api(since = 7)]
    fn nvim_set_hl(call: &Call, ns_id: i64, name: Text, val: Options) -> Answer<()> {
        val.allow(&[&ATTRIBUTES[..], &RARE_ATTRIBUTES, &OTHER_KEYS].concat())?;
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "_.@-".contains(c)) {
            invalid!("Invalid highlight name: '{name:.100}'");
        }
        let groups = &call.editor.ex.highlights;
        let old = groups.definition(namespace(ns_id)?, &name, false).unwrap_or_default();
        let is_kept = val.flag("default")? && !val.flag("force")? && old != Definition::default();
        let new = read_definition(call, &val, if val.flag("update")? { old } else { Definition::default() })?;
        if !is_kept {
            groups.define(ns_id, &name, new);
            call.editor.touch_highlights();
        }
        Ok(())
    }

    #[api(since = 11)]
    fn nvim_get_hl(call: &Call, ns_id: i64, opts: Options) -> Answer<Dict> {
        opts.allow(&["name", "id", "link", "create"])?;
        let (groups, ns_id, follows) = (&call.editor.ex.highlights, namespace(ns_id)?, !opts.flag_or("link", true)?);
        let name = match (opts.string("name")?, opts.number("id")?) {
            (Some(name), _) => name,
            (None, Some(id)) => name_of(call, id).ok_or_else(|| Failure::validation("Highlight id out of bounds"))?,
            (None, None) => {
                let entry = |name: String| Some((describe(groups.definition(ns_id, &name, follows)?).into(), name));
                let all = groups.names().into_iter().filter_map(entry).map(|(value, name)| (name, value));
                return Ok(Value::dict(all).as_dict()?);
            }
        };
        if opts.flag_or("create", true)? {
            groups.id_or_new(&name);
        }
        Ok(describe(groups.definition(ns_id, &name, follows).unwrap_or_default()))
    }

    #[api(since = 12)]
    fn nvim_get_hl_ns(call: &Call, opts: Options) -> Answer<i64> {
        opts.allow(&["winid"])?;
        match opts.number("winid")? {
            Some(id) => Ok(window(call, id)?.highlight_namespace.get().unwrap_or(-1)),
            None => Ok(call.editor.ex.highlights.namespace.get()),
        }
    }

    #[api(since = 10)]
    fn nvim_set_hl_ns(call: &Call, ns_id: i64) -> Answer<()> {
        call.editor.ex.highlights.namespace.set(namespace(ns_id)?);
        call.editor.touch();
        Ok(())
    }

    /// It lasts, as `nvim_set_hl_ns` does.
    #[api(since = 10, fast = true)]
    fn nvim_set_hl_ns_fast(call: &Call, ns_id: i64) -> Answer<()> {
        nvim_set_hl_ns(call, ns_id.max(0))
    }

    #[api(since = 10)]
    fn nvim_win_set_hl_ns(call: &Call, window: Rc<Window>, ns_id: i64) -> Answer<()> {
        window.highlight_namespace.set(if ns_id == -1 { None } else { Some(namespace(ns_id)?) });
        call.editor.touch();
        Ok(())
    }

    /// Does not take `use_statuscol_lnum`.
    #[api(since = 8)]
    fn nvim_eval_statusline(call: &Call, text: Text, opts: Options) -> Answer<Dict> {
        opts.allow(&["winid", "maxwidth", "fillchar", "highlights", "use_winbar", "use_tabline"])?;
        let window = window(call, opts.number("winid")?.unwrap_or(0))?;
        let group = match (opts.flag("use_tabline")?, opts.flag("use_winbar")?, window.id == call.window().id) {
            (true, true, _) => invalid!("Can only use one of 'use_winbar', 'use_tabline' and 'use_statuscol_lnum'"),
            (true, ..) => "TabLineFill",
            (_, true, true) => "WinBar",
            (_, true, false) => "WinBarNC",
            (.., true) => "StatusLine",
            _ => "StatusLineNC",
        };
        let is_wide = group == "TabLineFill" || group == "StatusLine" && call.count(Opt::LastStatus) == 3;
        let usual = if is_wide { call.session.ui.size.get().0 } else { window.area.get().width };
        let width = opts.number("maxwidth")?.map_or(usual, |width| width.clamp(0, 1 << 16) as usize);
        let Ok(filler) = opts.string("fillchar")?.map_or(Ok(' '), |text| text.parse()) else {
            invalid!("Invalid 'fillchar': expected single character")
        };
        let parts = status::fit(status::expand(call, &window, &text)?, width, filler);
        let result =
            super::dict([("str", status::text_of(&parts).into()), ("width", status::width_of_parts(&parts).into())]);
        if opts.flag("highlights")? {
            result.set("highlights", group_starts(&parts, group));
        }
        Ok(result)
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

fn namespace(id: i64) -> Answer<i64> {
    if id < 0 { invalid!("Invalid 'namespace': {id}") } else { Ok(id) }
}

fn window(call: &Call, id: i64) -> Answer<Rc<Window>> {
    let window = if id == 0 { Some(call.window()) } else { call.editor.window(id) };
    window.ok_or_else(|| Failure::validation(format!("Invalid window id: {id}")))
}

/// `style` with the attributes that `keys` turns on and off.
fn with_attributes(mut style: Highlight, keys: &Options) -> Answer<Highlight> {
    let mut list = String::new();
    for name in ATTRIBUTES.into_iter().chain(RARE_ATTRIBUTES) {
        if keys.flag_or(name, style.attributes().any(|had| had == name))? {
            list.extend([name, ","]);
        }
    }
    style.set_attributes(&list);
    Ok(style)
}

/// What `keys` does not mention stays as in `old`.
fn read_definition(call: &Call, keys: &Options, old: Definition) -> Answer<Definition> {
    let normal = call.editor.ex.highlights.get("Normal").unwrap_or_default();
    let shade = |short, long, old| match keys.get(short).or(keys.get(long)) {
        None => Ok(old),
        Some(Value::Number(number)) => Ok(u32::try_from(number).ok().map(|number| number & 0xff_ffff)),
        Some(other) => match &*other.display().to_lowercase() {
            "" | "none" => Ok(None),
            "fg" | "foreground" => Ok(normal.foreground),
            "bg" | "background" => Ok(normal.background),
            name => colour(name)
                .map(Some)
                .ok_or_else(|| Failure::validation(format!("Invalid highlight color: '{:.100}'", other.display()))),
        },
    };
    let style = Highlight {
        foreground: shade("fg", "foreground", old.style.foreground)?,
        background: shade("bg", "background", old.style.background)?,
        special: shade("sp", "special", old.style.special)?,
        blend: match keys.number("blend")? {
            None => old.style.blend,
            Some(blend @ 0..=100) => Some(blend as u8),
            Some(_) => invalid!("Invalid 'blend': out of range"),
        },
        ..with_attributes(old.style, keys)?
    };
    let terminal = keys.get("cterm").map(|cterm| Options(cterm.as_dict().unwrap_or_default()));
    let index = |key, old| keys.get(key).map_or(old, |value| terminal_index(&value.display()));
    let link =
        ["link", "link_global", "global_link"].into_iter().find_map(|key| keys.get(key)).and_then(|link| match link {
            Value::Number(id) => call.editor.ex.highlights.name(id),
            name => Some(name.display()),
        });
    Ok(Definition {
        style,
        terminal_colours: [index("ctermfg", old.terminal_colours[0]), index("ctermbg", old.terminal_colours[1])],
        terminal_attributes: with_attributes(old.terminal_attributes, terminal.as_ref().unwrap_or(keys))?,
        link,
        is_default: keys.flag("default")?,
    })
}

fn describe(definition: Definition) -> Dict {
    let Definition { style, terminal_colours, terminal_attributes, link, is_default } = definition;
    let flags = |style: Highlight| Value::dict(style.attributes().map(|name| (name, Value::Bool(true))));
    let all = flags(style).as_dict().unwrap_or_default();
    let [terminal_foreground, terminal_background, blend] =
        [terminal_colours[0], terminal_colours[1], style.blend].map(|number| number.map(u32::from));
    let numbers = [style.foreground, style.background, style.special, terminal_foreground, terminal_background, blend];
    for (key, number) in ["fg", "bg", "sp", "ctermfg", "ctermbg", "blend"].into_iter().zip(numbers) {
        number.into_iter().for_each(|number| all.set(key, i64::from(number).into()));
    }
    if terminal_attributes != Highlight::default() {
        all.set("cterm", flags(terminal_attributes));
    }
    link.into_iter().for_each(|link| all.set("link", link.into()));
    if is_default {
        all.set("default", Value::Bool(true));
    }
    all
}

/// Where each highlight group of a bar starts, in bytes. `own` is the bar's.
fn group_starts(parts: &[Part], own: &str) -> Value {
    let (mut starts, mut offset) = (Vec::new(), 0);
    for part in parts {
        match part {
            Part::Text(text) => offset += text.len(),
            Part::Group(name) => starts.push((offset, name.as_deref())),
            _ => {}
        }
    }
    if starts.first().is_none_or(|(start, _)| *start > 0) {
        starts.insert(0, (0, None));
    }
    let describe = |(start, name): (usize, Option<&str>)| {
        let groups = std::iter::once(own).chain(name).collect();
        Value::dict([("start", start.into()), ("group", name.unwrap_or(own).into()), ("groups", groups)])
    };
    starts.into_iter().map(describe).collect()
}
