//! `:colorscheme` and `:syntax`: which colours the text has, and whether it has any.

use crate::ex::{Call, first_word, with};
use crate::messages::Kind;
use crate::{Buffer, Editor, Opt, Result, Vi, fail, refused};

const SYNTAX_RULES: [&str; 12] = [
    "match",
    "region",
    "keyword",
    "cluster",
    "include",
    "sync",
    "case",
    "conceal",
    "spell",
    "iskeyword",
    "foldlevel",
    "manual",
];

impl Editor {
    /// Whether the highlighter's colours are drawn in a buffer.
    pub fn shows_syntax(&self, buffer: &Buffer) -> bool {
        !self.ex.highlights.is_syntax_off.get() && !buffer.options.string(Opt::Syntax).eq_ignore_ascii_case("off")
    }
}

impl Vi<'_> {
    /// Returns whether 'runtimepath' has a colour file of this name.
    fn source_scheme(&self, name: &str) -> Result<bool> {
        let groups = &self.editor.ex.highlights;
        let found = with(&groups.is_loading_scheme, true, || self.source_first(&format!("colors/{name}.{{vim,lua}}")));
        groups.has_scheme.set(groups.has_scheme.get() || !matches!(found, Ok(false)));
        self.editor.touch_highlights();
        found
    }

    /// A colour file is read again when 'background' is set, since it may have colours for both.
    pub(crate) fn follow_background(&self) -> Result<()> {
        let groups = &self.editor.ex.highlights;
        match self.editor.globals.global.get("colors_name") {
            Some(name) if groups.has_scheme.get() && !groups.is_loading_scheme.get() => {
                self.load_scheme(&name.string()?)
            }
            _ => Ok(()),
        }
    }

    /// A colour file wins over one of the core's themes.
    fn load_scheme(&self, name: &str) -> Result<()> {
        let (client, groups) = (&self.session.client, &self.editor.ex.highlights);
        self.fire_about("ColorSchemePre", name, &self.buffer())?;
        if !self.source_scheme(name)? {
            let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let theme = client.themes().into_iter().find(|theme| plain(theme) == plain(name));
            let theme = theme.or_else(|| (name == "default").then(|| ropewalk_core::Theme::default().name().into()));
            let Some(theme) = theme else { fail!("E185: Cannot find color scheme '{name}'") };
            self.wait(client.set_theme(&theme))?.map_err(refused)?;
            if groups.has_scheme.take() {
                groups.reset();
            }
            self.editor.globals.global.set("colors_name", name.into());
            self.editor.touch_highlights();
        }
        self.fire_about("ColorScheme", name, &self.buffer())
    }
}

pub(in crate::ex) fn choose(vi: &Vi, call: &Call) -> Result<()> {
    let groups = &vi.editor.ex.highlights;
    if call.argument.is_empty() {
        let scheme = vi.editor.globals.global.get("colors_name").filter(|_| groups.has_scheme.get());
        vi.say(Kind::Echo, &scheme.map_or_else(|| vi.session.client.theme().name().into(), |name| name.display()));
        return Ok(());
    }
    vi.load_scheme(call.argument)
}

pub(in crate::ex) fn syntax(vi: &Vi, call: &Call) -> Result<()> {
    let (groups, variables) = (&vi.editor.ex.highlights, &vi.editor.globals.global);
    match first_word(call.argument.trim_end()) {
        ("on" | "enable", _) => {
            groups.is_syntax_off.set(false);
            variables.set("syntax_on", 1_i64.into());
            for buffer in vi.editor.buffers().iter().filter(|buffer| !vi.editor.shows_syntax(buffer)) {
                buffer.options.store(Opt::Syntax, "".into());
            }
        }
        ("off", _) => {
            groups.is_syntax_off.set(true);
            variables.remove("syntax_on");
        }
        ("clear", "") => {
            vi.buffer().options.store(Opt::Syntax, "OFF".into());
            vi.buffer().variables.remove("current_syntax");
        }
        // A colour file that calls it has cleared the groups already.
        ("reset", _) if groups.is_loading_scheme.get() => {}
        ("reset", _) => {
            groups.reset();
            groups.has_scheme.set(false);
        }
        ("clear", _) => {}
        ("" | "list", _) => vi.say(Kind::Echo, "No Syntax items defined for this buffer"),
        (word, _) if SYNTAX_RULES.contains(&word) => {
            vi.warn_once("`:syntax` rules do nothing here: the colours come from the highlighter");
        }
        (word, _) => fail!("E410: Invalid :syntax subcommand: {word}"),
    }
    vi.editor.touch_highlights();
    Ok(())
}

/// Whether `:syntax` with this argument defines a rule. Its patterns may hold a `|`, so it takes the whole line.
pub(in crate::ex) fn is_syntax_rule(argument: &str) -> bool {
    SYNTAX_RULES.contains(&first_word(argument).0)
}
