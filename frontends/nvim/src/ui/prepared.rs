//! What scripts put on the screen. Drawing never waits, so they run before it starts.

use std::rc::Rc;

use foldhash::HashMap;
use ropewalk_vi::options::Level;
use ropewalk_vi::window::folds::Chunk;
use ropewalk_vi::{Opt, Vi, Window};

use super::status::{self, Part};

#[derive(Default)]
pub(crate) struct Prepared {
    /// By a window's id and the option that holds the format.
    bars: Vec<(i64, Opt, Vec<Part>)>,
    /// By a window's id and the fold's first line.
    fold_texts: HashMap<(i64, usize), Vec<Chunk>>,
}

/// The value that applies in a window.
pub(super) fn format_of(vi: &Vi, window: &Window, option: Opt) -> Rc<str> {
    if matches!(option, Opt::StatusLine | Opt::WinBar) { window.string_option(option) } else { vi.string(option) }
}

impl Prepared {
    pub(crate) fn new(vi: &Vi) -> Self {
        let (mut prepared, current) = (Self::default(), vi.session.window());
        vi.session.take_news();
        vi.prepare_windows();
        vi.run_decoration_providers();
        for window in vi.session.tab().windows() {
            let texts = vi.fold_texts_in_sight(&window).into_iter();
            prepared.fold_texts.extend(texts.map(|(line, chunks)| ((window.id, line), chunks)));
            prepared.add_bar(vi, &window, Opt::StatusLine, vi.session.has_status_line(&window));
            prepared.add_bar(vi, &window, Opt::WinBar, window.has_bar.get());
            prepared.add_bar(vi, &window, Opt::RulerFormat, vi.flag(Opt::Ruler));
        }
        prepared.add_bar(vi, &current, Opt::TabLine, vi.session.shows_tab_line());
        prepared.add_bar(vi, &current, Opt::TitleString, vi.flag(Opt::Title));
        prepared.add_bar(vi, &current, Opt::IconString, vi.flag(Opt::Icon));
        prepared
    }

    /// A format that fails is emptied, or its error would come again with every screen.
    fn add_bar(&mut self, vi: &Vi, window: &Rc<Window>, option: Opt, is_shown: bool) {
        let Some(format) = is_shown.then(|| format_of(vi, window, option)).filter(|it| status::has_script(it)) else {
            return;
        };
        match status::expand(vi, window, &format) {
            Ok(parts) => self.bars.push((window.id, option, parts)),
            Err(error) => {
                vi.report(Err(error));
                let level = if window.options.string(option).is_empty() { Level::Both } else { Level::Local };
                vi.report(vi.in_window(window, || vi.set_option_value(option, level, "".into())));
            }
        }
    }

    /// `None` if the option is empty.
    pub(super) fn bar(&self, vi: &Vi, window: &Rc<Window>, option: Opt) -> Option<Vec<Part>> {
        let format = Some(format_of(vi, window, option)).filter(|format| !format.is_empty())?;
        let known = self.bars.iter().find(|(id, of, _)| (*id, *of) == (window.id, option));
        Some(known.map_or_else(|| status::expand_plainly(vi, window, &format), |(.., parts)| parts.clone()))
    }

    pub(super) fn fold_text(&self, window: &Window, line: usize) -> &[Chunk] {
        self.fold_texts.get(&(window.id, line)).map_or(&[], Vec::as_slice)
    }
}
