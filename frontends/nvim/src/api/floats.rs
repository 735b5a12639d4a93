//! Opening windows, floating or not, and saying where they are.

use std::rc::Rc;

use ropewalk_vi::window::floats::{Align, Caption, Chunk, Dock, Float, Origin, Placing, border_named};
use ropewalk_vi::{Buffer, Dict, Opt, Pos, Value, Vi, Window};
use unicode_width::UnicodeWidthStr;

use super::windows::owner;
use super::{Answer, Call, Failure, dict};
use crate::codec::{Handle, Options};

const COMMON_KEYS: [&str; 11] =
    ["width", "height", "win", "style", "noautocmd", "focusable", "mouse", "hide", "external", "relative", "fixed"];
const SPLIT_KEYS: [&str; 2] = ["split", "vertical"];
const FLOAT_KEYS: [&str; 10] =
    ["row", "col", "anchor", "bufpos", "zindex", "border", "title", "title_pos", "footer", "footer_pos"];
const ALIGNS: [(&str, Align); 3] = [("left", Align::Left), ("center", Align::Center), ("right", Align::Right)];

api!(
    /// No window is `external`, and a float has no status line or 'winbar'.
    #[api(since = 6)]
    fn nvim_open_win(call: &Call, buf: Rc<Buffer>, enter: bool, config: Options) -> Answer<Rc<Window>> {
        let placing = match read_placing(call, &config, None)? {
            Some(placing) => placing,
            None => invalid!("Required: 'relative' or 'external' (for a float), or 'split' or 'vertical'"),
        };
        let window = call.open_window(&buf, placing, enter, config.flag("noautocmd")?).map_err(Failure::plain)?;
        apply_to_split(call, &window, &config).map(|()| window)
    }

    #[api(since = 6)]
    fn nvim_win_set_config(call: &Call, win: Rc<Window>, config: Options) -> Answer<()> {
        let vi = Vi::new(&owner(&win)?, call.task);
        if let Some(placing) = read_placing(call, &config, Some(&win))? {
            vi.place_window(&win, placing).map_err(Failure::plain)?;
        }
        apply_to_split(&vi, &win, &config)
    }

    #[api(since = 6)]
    fn nvim_win_get_config(call: &Call, win: Rc<Window>) -> Answer<Dict> {
        Ok(win.float().map_or_else(|| describe_split(call, &win), |float| describe_float(&float)))
    }
);

fn size(config: &Options, key: &str) -> Answer<Option<usize>> {
    match config.number(key)? {
        Some(..=0) => invalid!("Invalid '{key}': expected positive Integer"),
        given => Ok(given.map(|size| size.min(u16::MAX.into()) as usize)),
    }
}

fn is_minimal(config: &Options) -> Answer<Option<bool>> {
    match config.string("style")?.as_deref() {
        style @ (None | Some("" | "minimal")) => Ok(style.map(|style| style == "minimal")),
        Some(style) => invalid!("Invalid 'style': '{style}'"),
    }
}

/// The size and the style of a window that does not float.
fn apply_to_split(vi: &Vi, window: &Window, config: &Options) -> Answer<()> {
    if window.float().is_none() {
        size(config, "width")?.into_iter().for_each(|width| vi.session.set_width(window, width));
        size(config, "height")?.into_iter().for_each(|height| vi.session.set_height(window, height));
        if is_minimal(config)? == Some(true) {
            window.make_minimal();
        }
    }
    Ok(())
}

/// Where a new window, or the one that is given, is to go. `None` if the keys do not move it.
fn read_placing(call: &Call, config: &Options, window: Option<&Rc<Window>>) -> Answer<Option<Placing>> {
    config.allow(&[&COMMON_KEYS[..], &SPLIT_KEYS, &FLOAT_KEYS].concat())?;
    is_minimal(config)?;
    if config.flag("external")? {
        invalid!("UI doesn't support external windows");
    }
    let relative = config.string("relative")?.filter(|relative| !relative.is_empty());
    let id = config.number("win")?;
    let guide = id.filter(|id| *id >= 0).map(|id| Handle::<Window>::new(id).resolve(call)).transpose()?;
    let first_of = |keys: &[&'static str]| keys.iter().copied().find(|key| config.get(key).is_some());
    let old = window.and_then(|window| window.float());
    match (relative, first_of(&SPLIT_KEYS)) {
        (Some(_), Some(key)) => invalid!("Conflict: '{key}' not allowed with floating windows"),
        (relative, None) if relative.is_some() || old.is_some() => {
            let float = read_float(call, config, relative.as_deref(), old.as_deref(), guide.as_ref(), window)?;
            Ok(Some(Placing::Floating(Box::new(float), guide)))
        }
        _ if let Some(key) = first_of(&FLOAT_KEYS) => invalid!("Conflict: '{key}' not allowed with non-float window"),
        (_, None) if id.is_none() || window.is_some() => Ok(None),
        _ => {
            let side = config.string("split")?;
            let (is_vertical, is_after) = match side.as_deref() {
                None => (config.flag("vertical")?, None),
                Some(side @ ("left" | "right")) => (true, Some(side == "right")),
                Some(side @ ("above" | "below")) => (false, Some(side == "below")),
                Some(side) => invalid!("Invalid 'split': '{side}'"),
            };
            let stays = |window: &Rc<Window>| side.is_some() && side_of(call, window) == side.as_deref();
            if id.is_none() && window.is_some_and(|window| old.is_none() && stays(window)) {
                return Ok(None);
            }
            let beside = guide.or_else(|| id.is_none().then(|| call.window()));
            let beside = beside.filter(|other| window.is_none_or(|window| window.id != other.id));
            let size = size(config, if is_vertical { "width" } else { "height" })?;
            Ok(Some(Placing::Docked(Dock { beside, is_vertical, is_after, size })))
        }
    }
}

fn read_float(
    call: &Call,
    config: &Options,
    relative: Option<&str>,
    old: Option<&Float>,
    guide: Option<&Rc<Window>>,
    window: Option<&Rc<Window>>,
) -> Answer<Float> {
    let mut float = old
        .cloned()
        .unwrap_or_else(|| Float { border: border_named(&call.string(Opt::WinBorder)), ..Float::default() });
    match config.string("anchor")?.as_deref() {
        Some(corner @ ("NW" | "NE" | "SW" | "SE")) => {
            (float.is_south, float.is_east) = (corner.starts_with('S'), corner.ends_with('E'))
        }
        Some(corner) => invalid!("Invalid 'anchor': '{corner}'"),
        None => {}
    }
    match relative {
        Some(relative) => read_position(call, config, relative, guide, &mut float)?,
        None if config.get("row").or(config.get("col")).is_some() => {
            invalid!("Required: 'relative' when reconfiguring floating window")
        }
        None => {}
    }
    if let (Origin::Window(other, _), Some(window)) = (&float.origin, window)
        && std::ptr::eq(other.as_ptr(), Rc::as_ptr(window))
    {
        // It cannot follow itself, so it counts from where it is now.
        let area = window.area.get();
        (float.origin, float.row, float.column) =
            (Origin::Editor, float.row + area.row as f64, float.column + area.column as f64);
    }
    let required = |key: &str, old: Option<usize>| {
        size(config, key)?.or(old).ok_or_else(|| Failure::validation(format!("Required: '{key}'")))
    };
    float.width = required("width", old.map(|old| old.width))?;
    float.height = required("height", old.map(|old| old.height))?;
    float.zindex = size(config, "zindex")?.map_or(float.zindex, |zindex| zindex as i64);
    float.is_focusable = config.flag_or("focusable", float.is_focusable)?;
    float.takes_mouse = config.flag_or("mouse", config.flag_or("focusable", float.takes_mouse)?)?;
    float.is_hidden = config.flag_or("hide", float.is_hidden)?;
    float.is_fixed = config.flag_or("fixed", float.is_fixed)?;
    float.is_minimal = is_minimal(config)?.unwrap_or(float.is_minimal);
    if let Some(border) = config.get("border") {
        float.border = read_border(&border)?;
    }
    float.title = read_caption(config, "title", float.title.take())?;
    float.footer = read_caption(config, "footer", float.footer.take())?;
    Ok(float)
}

fn read_position(
    call: &Call,
    config: &Options,
    relative: &str,
    guide: Option<&Rc<Window>>,
    float: &mut Float,
) -> Answer<()> {
    let pos = match config.get("bufpos").map(|pos| pos.list().map(|list| list.to_vec())) {
        Some(Ok(pair)) if let [Value::Number(line @ 0..), Value::Number(col @ 0..)] = pair[..] => {
            Some(Pos::new(line as usize, col as usize))
        }
        Some(_) => invalid!("Invalid 'bufpos': expected [row, col] array"),
        None => None,
    };
    let coordinate = |key: &str, beside_text: f64| match config.get(key) {
        Some(Value::Number(number)) => Ok(number as f64),
        Some(Value::Float(number)) => Ok(number),
        None if pos.is_some() => Ok(beside_text),
        _ => Err(Failure::validation("Required: 'relative' requires 'row'/'col' or 'bufpos'")),
    };
    let row = coordinate("row", f64::from(!float.is_south))?;
    let column = coordinate("col", 0.0)?;
    let current = call.window();
    let (origin, (down, across)) = match relative {
        "editor" => (Origin::Editor, (0, 0)),
        "laststatus" => (Origin::LastStatus, (0, 0)),
        "tabline" => (Origin::TabLine, (0, 0)),
        "win" => (Origin::Window(Rc::downgrade(guide.unwrap_or(&current)), pos), (0, 0)),
        "cursor" => {
            current.reveal_cursor(&call.editor);
            (Origin::Window(Rc::downgrade(&current), None), current.cursor_cell(false))
        }
        "mouse" => {
            let mouse = call.evaluate("getmousepos()")?.as_dict()?;
            let cell =
                |key| mouse.get(key).and_then(|it| it.number().ok()).map_or(0, |number| number.max(1) as usize - 1);
            (Origin::Editor, (cell("screenrow"), cell("screencol")))
        }
        _ => invalid!("Invalid 'relative': '{relative}'"),
    };
    (float.origin, float.row, float.column) = (origin, row + down as f64, column + across as f64);
    Ok(())
}

/// A text, or a list of a text and any highlight group.
fn read_chunk(value: &Value) -> Answer<Chunk> {
    let parts = if let Value::List(list) = value { list.to_vec() } else { vec![value.clone()] };
    match &parts[..] {
        [Value::String(text)] => Ok(Chunk { text: text.to_string(), group: None }),
        [Value::String(text), Value::String(group)] => {
            Ok(Chunk { text: text.to_string(), group: Some(group.to_string()).filter(|it| !it.is_empty()) })
        }
        _ => invalid!("Invalid chunk: expected a String, or an Array of a text and a highlight group"),
    }
}

fn read_border(value: &Value) -> Answer<Option<[Chunk; 8]>> {
    let border = match value {
        Value::String(name) if matches!(&**name, "" | "none") => return Ok(None),
        Value::String(name) => border_named(name),
        Value::List(list) if matches!(list.len(), 1 | 2 | 4 | 8) => {
            let given = list.to_vec().iter().map(read_chunk).collect::<Answer<Vec<_>>>()?;
            Some(std::array::from_fn(|at| given[at % given.len()].clone()))
        }
        _ => None,
    };
    match border {
        Some(border) if border.iter().all(|side| side.text.width() <= 1) => Ok(Some(border)),
        Some(_) => invalid!("Invalid 'border': expected only one-cell chars"),
        None => invalid!("Invalid 'border': expected the name of a style, or 1, 2, 4 or 8 chars"),
    }
}

fn read_caption(config: &Options, key: &str, old: Option<Caption>) -> Answer<Option<Caption>> {
    let position = config.string(&format!("{key}_pos"))?;
    let chunks = match config.get(key) {
        Some(Value::List(list)) => list.to_vec().iter().map(read_chunk).collect::<Answer<_>>()?,
        Some(text) => vec![read_chunk(&text)?],
        None if position.is_some() => invalid!("Required: '{key}' for '{key}_pos'"),
        None => return Ok(old),
    };
    let align = match position {
        Some(name) if let Some((_, align)) = ALIGNS.iter().find(|(known, _)| **known == *name) => *align,
        Some(name) => invalid!("Invalid '{key}_pos': '{name}'"),
        None => Align::Left,
    };
    Ok(Some(Caption { chunks, align }).filter(|it| it.chunks.iter().any(|chunk: &Chunk| !chunk.text.is_empty())))
}

/// Which way a window has been split off: only the last of a row or a column comes after the others.
fn side_of(call: &Call, window: &Window) -> Option<&'static str> {
    let (is_vertical, is_after) = call.session.tab_of(window)?.side_of(window)?;
    Some([["above", "below"], ["left", "right"]][usize::from(is_vertical)][usize::from(is_after)])
}

fn describe_split(call: &Call, window: &Window) -> Dict {
    let area = window.area.get();
    dict([
        ("relative", "".into()),
        ("style", "".into()),
        ("split", side_of(call, window).unwrap_or("left").into()),
        ("width", area.width.into()),
        ("height", area.height.into()),
        ("focusable", Value::Bool(true)),
        ("mouse", Value::Bool(true)),
        ("external", Value::Bool(false)),
        ("hide", Value::Bool(false)),
    ])
}

fn describe_float(float: &Float) -> Dict {
    let as_list = |chunk: &Chunk| [&chunk.text].into_iter().chain(&chunk.group).map(String::as_str).collect::<Value>();
    let side = |chunk: &Chunk| if chunk.group.is_some() { as_list(chunk) } else { chunk.text.as_str().into() };
    let relative = match float.origin {
        Origin::Editor => "editor",
        Origin::LastStatus => "laststatus",
        Origin::TabLine => "tabline",
        Origin::Window(..) => "win",
    };
    let config = dict([
        ("relative", relative.into()),
        ("anchor", [["NW", "NE"], ["SW", "SE"]][usize::from(float.is_south)][usize::from(float.is_east)].into()),
        ("row", Value::Float(float.row)),
        ("col", Value::Float(float.column)),
        ("width", float.width.into()),
        ("height", float.height.into()),
        ("zindex", float.zindex.into()),
        ("focusable", Value::Bool(float.is_focusable)),
        ("mouse", Value::Bool(float.takes_mouse)),
        ("external", Value::Bool(false)),
        ("hide", Value::Bool(float.is_hidden)),
        ("style", if float.is_minimal { "minimal" } else { "" }.into()),
        ("border", float.border.as_ref().map_or("none".into(), |border| border.iter().map(side).collect())),
    ]);
    if let Origin::Window(window, pos) = &float.origin {
        window.upgrade().into_iter().for_each(|window| config.set("win", window.id.into()));
        pos.iter().for_each(|pos| config.set("bufpos", Value::from_iter([pos.line, pos.col])));
    }
    for (key, caption) in [("title", &float.title), ("footer", &float.footer)] {
        let Some(caption) = caption else { continue };
        config.set(key, caption.chunks.iter().map(as_list).collect());
        config.set(
            &format!("{key}_pos"),
            ALIGNS.iter().find(|it| it.1 == caption.align).map_or("left", |it| it.0).into(),
        );
    }
    config
}
