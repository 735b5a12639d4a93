//! The events that are not about cells. Each is sent when what it says has changed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_rpc::packed_map;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::{Opt, Vi};

use super::cursor_shapes::{MODES, mode_infos};
use super::events::{Events, NO_ARGUMENTS};
use super::palette::{Palette, RED};
use super::{Features, Prepared, status, xterm};
use crate::codec::{Ext, write_value};

static OPTIONS_FOR_UIS: LazyLock<Vec<Opt>> = LazyLock::new(|| {
    let names = "arabicshape ambiwidth emoji guifont guifontwide linespace mousefocus mousehide mousemoveevent pumblend showtabline \
        termguicolors termsync ttimeout ttimeoutlen";
    names.split(' ').filter_map(Opt::named).collect()
});

#[derive(Default)]
pub(super) struct Told {
    /// The last arguments, by the name of the event or the option.
    arguments: BTreeMap<&'static str, Writer>,
    scratch: Writer,
    mode: Option<Mode>,
    has_mouse: Option<bool>,
    is_busy: bool,
    menu_version: u64,
    options_version: Option<u64>,
}

impl Told {
    fn is_news(&mut self, subject: &'static str, arguments: impl Pack) -> bool {
        self.scratch.0.clear();
        self.scratch.put(arguments);
        let told = self.arguments.entry(subject).or_default();
        let is_news = *told != self.scratch;
        std::mem::swap(told, &mut self.scratch);
        is_news
    }

    fn tell(&mut self, events: &mut Events, name: &'static str, arguments: impl Pack) {
        if self.is_news(name, &arguments) {
            events.add(name, arguments);
        }
    }

    pub(super) fn before_the_grid(&mut self, vi: &Vi, features: Features, palette: &Palette, events: &mut Events) {
        let mode = vi.session.mode();
        if self.mode.is_none() {
            features.all().skip(1).for_each(|feature| events.add("option_set", feature));
        }
        let has_turned = self.mode.replace(mode).is_some_and(|old| old != mode);
        if has_turned && !matches!(mode, Mode::Normal | Mode::Pending) || vi.session.has_ordinary_keys() {
            vi.session.messages.make_way();
        }
        let mut value = Writer::default();
        let may_differ = self.options_version.replace(vi.editor.options.version()) != self.options_version;
        if may_differ {
            let shapes = vi.string(Opt::GuiCursor);
            self.tell(events, "mode_info_set", (!shapes.is_empty(), mode_infos(&shapes)));
        }
        for option in OPTIONS_FOR_UIS.iter().filter(|_| may_differ) {
            value.0.clear();
            if write_value(&mut value, &vi.editor.options.get(*option)).is_ok()
                && self.is_news(option.declaration().name, &value)
            {
                events.add("option_set", (option.declaration().name, &value));
            }
        }
        let (foreground, background) = (palette.colours.foreground, palette.colours.background);
        let colours = if features.termcolors {
            terminal_colours(vi, palette)
        } else {
            [foreground, background, xterm(foreground), xterm(background)].map(i64::from)
        };
        if self.is_news("colours", &colours[..]) {
            events.add("default_colors_set", (colours[0], colours[1], RED, colours[2], colours[3]));
            for (name, colour) in [("update_fg", foreground), ("update_bg", background), ("update_sp", RED)] {
                if !features.linegrid {
                    events.add(name, (if features.rgb { colour } else { xterm(colour) },));
                }
            }
        }
    }

    pub(super) fn after_the_grid(
        &mut self,
        vi: &Vi,
        prepared: &Prepared,
        features: Features,
        popup_anchor: Option<(i64, (usize, usize))>,
        events: &mut Events,
    ) {
        let index = match vi.session.mode() {
            Mode::Normal | Mode::NormalOnce => 0,
            Mode::Visual(_) => 1,
            Mode::Insert => 2,
            Mode::Replace => 3,
            Mode::CommandLine => {
                4 + usize::from(vi.session.command_line().is_some_and(|line| line.cursor < line.text.len()))
            }
            Mode::Pending => 7,
        };
        self.tell(events, "mode_change", (MODES[index].0, index));
        let has_mouse = vi.string(Opt::Mouse).contains(['a', ['n', 'v', 'i', 'i', 'c', 'c', 'c', 'n'][index]]);
        if self.has_mouse.replace(has_mouse) != self.has_mouse {
            events.add(if has_mouse { "mouse_on" } else { "mouse_off" }, NO_ARGUMENTS);
        }
        if features.tabline {
            self.tell_tabs(vi, events);
        }
        if features.popupmenu {
            self.tell_popup(vi, popup_anchor, events);
        }
        for (name, is_on, custom, usual) in [
            ("set_title", Opt::Title, Opt::TitleString, "%t%( %M%) - Ropewalk"),
            ("set_icon", Opt::Icon, Opt::IconString, "%t"),
        ] {
            if vi.flag(is_on) {
                let window = vi.session.window();
                let parts =
                    prepared.bar(vi, &window, custom).unwrap_or_else(|| status::expand_plainly(vi, &window, usual));
                self.tell(events, name, (status::text_of(&parts).as_str(),));
            }
        }
        self.tell_happenings(vi, features, events);
    }

    fn tell_happenings(&mut self, vi: &Vi, features: Features, events: &mut Events) {
        let mut happen = |name, has_happened: bool| has_happened.then(|| events.add(name, NO_ARGUMENTS));
        let has_turned = std::mem::replace(&mut self.is_busy, !vi.session.is_idle()) != self.is_busy;
        happen(if self.is_busy { "busy_start" } else { "busy_stop" }, has_turned);
        // The document of the old events calls them this, though Neovim never has.
        happen(if self.is_busy { "busy_on" } else { "busy_off" }, has_turned && !features.linegrid);
        let rings = vi.session.messages.bell.take() && !vi.string(Opt::BellOff).contains("all");
        happen(if vi.flag(Opt::VisualBell) { "visual_bell" } else { "bell" }, rings);
        happen("suspend", vi.session.ui.wants_suspend.take());
        happen(
            "update_menu",
            std::mem::replace(&mut self.menu_version, vi.editor.ex.menu_version.get()) != self.menu_version,
        );
    }

    fn tell_tabs(&mut self, vi: &Vi, events: &mut Events) {
        let tabs = vi.session.tabs.all();
        let tabs = tabs.iter().map(
            |tab| packed_map!("tab" => Ext(&**tab), "name" => vi.session.label_of(&tab.window().buffer()).as_str()),
        );
        let listed = vi.session.buffers().into_iter().filter(|buffer| buffer.options.flag(Opt::BufListed));
        let buffers = listed
            .map(|buffer| packed_map!("buffer" => Ext(&*buffer), "name" => vi.session.label_of(&buffer).as_str()));
        let (tabs, buffers): (Vec<_>, Vec<_>) = (tabs.collect(), buffers.collect());
        self.tell(events, "tabline_update", (Ext(&*vi.session.tab()), tabs, Ext(&*vi.buffer()), buffers));
    }

    fn tell_popup(&mut self, vi: &Vi, anchor: Option<(i64, (usize, usize))>, events: &mut Events) {
        let Some((popup, (grid, (row, column)))) = vi.session.popup().zip(anchor) else {
            self.arguments.remove("popup").inspect(|_| events.add("popupmenu_hide", NO_ARGUMENTS));
            return;
        };
        let items: Vec<_> = popup.items.iter().map(|[word, kind, note]| (&**word, &**kind, &**note, "")).collect();
        let selected = popup.selected.map_or(-1, |index| index as i64);
        let has_moved = self.is_news("selected", selected);
        if self.is_news("popup", (&items, row, column)) {
            events.add("popupmenu_show", (items, selected, row, column, grid));
        } else if has_moved {
            events.add("popupmenu_select", (selected,));
        }
    }
}

/// The foreground and the background in RGB, and then as a terminal's colours counted from 1. What a colour file leaves
/// open is -1 and 0, so that the terminal keeps its own.
fn terminal_colours(vi: &Vi, palette: &Palette) -> [i64; 4] {
    let groups = &vi.editor.ex.highlights;
    let normal = groups.chosen("Normal", vi.flag(Opt::TermGuiColors)).map(|normal| normal.style).unwrap_or_default();
    let colours = match groups.has_scheme.get() {
        true => [normal.foreground, normal.background],
        false => [palette.colours.foreground, palette.colours.background].map(Some),
    };
    let [rgb, indexed] = [|colour| colour, xterm]
        .map(|convert: fn(u32) -> u32| colours.map(|it| it.map_or(-1, |it| i64::from(convert(it)))));
    [rgb[0], rgb[1], indexed[0] + 1, indexed[1] + 1]
}
