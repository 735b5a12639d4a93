//! `:highlight`.

use super::style::{terminal_colour, terminal_index};
use super::{Group, Highlight, Highlights, colour};
use crate::ex::{Call, first_word};
use crate::messages::Kind;
use crate::{Result, Vi, fail};

/// Splits `key=value key='two words'`, with the keys in lower case. Blanks may stand around the `=`.
fn pairs(mut text: &str) -> Result<Vec<(String, &str)>> {
    let mut pairs = Vec::new();
    loop {
        text = text.trim_start();
        let (key, rest) = text.split_at(text.find([' ', '\t', '=']).unwrap_or(text.len()));
        let (value, rest) = match rest.trim_start().strip_prefix('=').map(str::trim_start) {
            _ if text.is_empty() => return Ok(pairs),
            _ if key.is_empty() => fail!("E415: Unexpected equal sign: {text}"),
            None if key == "NONE" => ("", rest),
            None => fail!("E416: Missing equal sign: {text}"),
            Some("") => fail!("E417: Missing argument: {text}"),
            Some(rest) => {
                rest.strip_prefix('\'').and_then(|quoted| quoted.split_once('\'')).unwrap_or(first_word(rest))
            }
        };
        pairs.push((key.to_lowercase(), value));
        text = rest;
    }
}

impl Highlights {
    /// Lays settings such as `guifg=Red` over a group's own. Its link goes.
    pub(super) fn configure(&self, name: &str, settings: &str) -> Result<()> {
        let own = |name| self.id(name).and_then(|id| self.group(id)).unwrap_or_default();
        let (mut group, normal, mut pairs) = (own(name), own("Normal"), pairs(settings)?);
        let is_named = |value: &str, names: [&str; 2]| names.iter().any(|name| value.eq_ignore_ascii_case(name));
        let side = |value| [["fg", "foreground"], ["bg", "background"]].iter().position(|it| is_named(value, *it));
        let rgb = |value| match side(value) {
            Some(side) => [normal.style.foreground, normal.style.background][side],
            None => colour(&str::replace(value, ' ', "")),
        };
        let index = |value| side(value).map_or_else(|| terminal_index(value), |side| normal.terminal_colours[side]);
        // Where one command has both, those for a GUI are the finer ones.
        pairs.sort_by_key(|(key, _)| key.starts_with("gui"));
        for (key, value) in pairs {
            group.has_own_ink |= key.ends_with("fg");
            match &*key {
                "none" => group = Group { name: group.name, has_own_ink: true, ..Group::default() },
                "guifg" => [group.style.foreground, group.mixed.foreground] = [rgb(value); 2],
                "guibg" => [group.style.background, group.mixed.background] = [rgb(value); 2],
                "guisp" => [group.style.special, group.mixed.special] = [rgb(value); 2],
                "gui" => [&mut group.style, &mut group.mixed].into_iter().for_each(|it| it.set_attributes(value)),
                "ctermfg" => {
                    group.terminal_colours[0] = index(value);
                    group.mixed.foreground = index(value).map(terminal_colour);
                }
                "ctermbg" => {
                    group.terminal_colours[1] = index(value);
                    group.mixed.background = index(value).map(terminal_colour);
                }
                "cterm" => {
                    group.terminal_attributes.set_attributes(value);
                    group.mixed.set_attributes(value);
                }
                "blend" => [group.style.blend, group.mixed.blend] = [value.parse().ok(); 2],
                "term" | "ctermul" | "ctermfont" | "start" | "stop" | "font" => {}
                _ => fail!("E423: Illegal argument: {key}={value}"),
            }
        }
        self.change(name, |old| *old = Group { name: std::mem::take(&mut old.name), link: None, ..group });
        Ok(())
    }

    fn describe(&self, index: usize) -> String {
        let groups = self.groups.borrow();
        let Group { name, style, link, terminal_colours, terminal_attributes, .. } = &groups[index];
        let list =
            |style: &Highlight| Some(style.attributes().collect::<Vec<_>>().join(",")).filter(|it| !it.is_empty());
        let rgb = |colour: Option<u32>| colour.map(|colour| format!("#{colour:06x}"));
        let values = [
            ("cterm=", list(terminal_attributes)),
            ("ctermfg=", terminal_colours[0].map(|index| index.to_string())),
            ("ctermbg=", terminal_colours[1].map(|index| index.to_string())),
            ("gui=", list(style)),
            ("guifg=", rgb(style.foreground)),
            ("guibg=", rgb(style.background)),
            ("guisp=", rgb(style.special)),
            ("links to ", link.map(|target| groups[target].name.clone())),
        ];
        let settings: String =
            values.into_iter().filter_map(|(key, value)| Some(format!(" {key}{}", value?))).collect();
        format!("{name:14} xxx{}", if settings.is_empty() { " cleared" } else { &settings })
    }
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let all = &vi.editor.ex.highlights;
    let (first, rest) = first_word(call.argument);
    let is_default = first.len() >= 3 && "default".starts_with(first) && !rest.is_empty();
    let (first, rest) = if is_default { first_word(rest) } else { (first, rest) };
    let own = |name| all.id(name).and_then(|id| all.group(id)).unwrap_or_default();
    let is_kept = |name| is_default && !call.bang && (own(name).link.is_some() || own(name).has_settings());
    match (first, &rest.split_whitespace().collect::<Vec<_>>()[..]) {
        ("", _) => (0..all.names().len()).for_each(|index| vi.say(Kind::Echo, &all.describe(index))),
        ("clear", []) => {
            all.reset();
            all.has_scheme.set(all.is_loading_scheme.get());
            vi.editor.globals.global.remove("colors_name");
        }
        ("clear", [name, ..]) => {
            all.set(name, Highlight::default());
            all.change(name, |group| group.link = group.default_link);
        }
        ("link", [name, "NONE"]) => all.change(name, |group| group.link = None),
        ("link", [name, target]) => {
            if !is_kept(name) {
                all.link(name, target);
            }
            if let (true, Some(index), Some(target)) = (is_default, all.index(name), all.index_or_new(target)) {
                all.groups.borrow_mut()[index].default_link.get_or_insert(target);
            }
        }
        ("link", [] | [_]) => fail!("E412: Not enough arguments: \":highlight link {rest}\""),
        ("link", _) => fail!("E413: Too many arguments: \":highlight link {rest}\""),
        (name, []) => match all.index(name) {
            Some(index) => vi.say(Kind::Echo, &all.describe(index)),
            None => fail!("E411: Highlight group not found: {name}"),
        },
        (name, _) if is_kept(name) => {}
        (name, _) => all.configure(name, rest)?,
    }
    if !all.is_loading_scheme.get() {
        vi.editor.touch_highlights();
    }
    Ok(())
}
