//! What keeps windows in step with their options, with each other and with the scripts that draw in them.

use std::rc::Rc;

use super::gutter::bounds;
use crate::ex::with;
use crate::{Opt, Result, Value, Vi, Window, fail};

const FOLD_OPENERS: &str = "all block hor insert jump mark percent quickfix search tag undo";
const FILLERS: &str = "stl stlnc wbr horiz horizup horizdown vert vertleft vertright verthoriz fold foldopen foldclose \
    foldsep foldinner diff msgsep eob lastline trunc truncrl";
const LISTED: &str = "eol tab space multispace lead leadmultispace leadtab trail extends precedes conceal nbsp";

/// Refuses a value that an option about the screen cannot have.
pub(crate) fn check_option(option: Opt, value: &str) -> Result<()> {
    let is_among = |words: &str, word: &str| words.split(' ').any(|known| known == word);
    let mut items = value.split(',').filter(|item| !item.is_empty());
    let is_pair = |names, item: &str| item.split_once(':').is_some_and(|(name, _)| is_among(names, name));
    let fits = match option {
        Opt::FoldMarker if !value.contains(',') => fail!("E536: Comma required"),
        Opt::FoldMarker => !value.starts_with(',') && !value.ends_with(','),
        Opt::FoldColumn => bounds(value).is_some() && !value.starts_with(['y', 'n']),
        Opt::SignColumn => value == "number" || bounds(value).is_some() && value.starts_with(char::is_alphabetic),
        Opt::FoldOpen => items.all(|item| is_among(FOLD_OPENERS, item)),
        Opt::FoldClose => items.all(|item| item == "all"),
        Opt::FillChars => items.all(|item| is_pair(FILLERS, item)),
        Opt::ListChars => items.all(|item| is_pair(LISTED, item)),
        Opt::CursorLineOpt => !value.is_empty() && items.all(|item| is_among("line screenline number both", item)),
        Opt::WinHighlight => items.all(|item| item.contains(':')),
        _ => true,
    };
    if fits { Ok(()) } else { fail!("E474: Invalid argument") }
}

impl Window {
    /// Its own value of an option, or else the global one.
    pub fn string_option(&self, option: Opt) -> Rc<str> {
        match self.options.get(option) {
            Value::String(own) if !own.is_empty() => own,
            _ => self.session.upgrade().map(|session| session.editor.options.string(option)).unwrap_or_default(),
        }
    }

    fn sight(&self) -> [usize; 4] {
        [self.top(), self.left.get(), self.area.get().width, self.area.get().height]
    }
}

impl Vi<'_> {
    /// Evaluates an option's expression with some `v:` variables set. It says nothing, and leaves the cursor alone.
    pub fn evaluate_for_display(&self, expression: &str, variables: &[(&'static str, Value)]) -> Result<Value> {
        let window = self.window();
        let (anchor, cursor, wanted) = (window.anchor(), window.cursor(), window.wanted_column.get());
        let (tick, evaluate) = (window.buffer().tick(), || self.evaluate(expression));
        let value = with(&self.task.state.messages.is_silent, true, || self.with_variables(variables, evaluate));
        // If the session's keys ran meanwhile, the cursor is where they put it.
        if self.reads_typed_keys() && window.buffer().tick() == tick && window.cursor() != cursor {
            window.select(anchor, cursor);
            window.wanted_column.set(wanted);
        }
        value
    }

    /// Called when an option has been set for the current window.
    pub(crate) fn follow_display_option(&self, option: Opt) -> Result<()> {
        let window = self.window();
        match option {
            Opt::FoldLevel => window.apply_fold_level(),
            Opt::FoldMethod => {
                if let method @ ("syntax" | "diff") = &*window.options.string(option) {
                    self.warn_once(&format!("'foldmethod' {method} makes no folds here: use indent, marker or expr"));
                }
                self.update_folds(&window);
            }
            Opt::FoldExpr => window.forget_fold_levels(),
            Opt::ScrollBind => window.last_sight.set(window.sight()),
            Opt::WinBar => self.editor.sessions().iter().for_each(|session| session.arrange()),
            Opt::Background => self.follow_background()?,
            Opt::Syntax => self.fire_about("Syntax", &self.string(option), &window.buffer())?,
            _ => {}
        }
        Ok(())
    }

    /// Brings the folds of the windows in sight up to date, and their cursors into sight.
    pub fn prepare_windows(&self) {
        for window in self.session.tab().windows() {
            self.update_folds(&window);
            if self.session.has_ordinary_keys() {
                window.unfold(window.cursor().line);
            }
            window.reveal_cursor(&self.editor);
        }
        self.scroll_bound_windows();
    }

    /// What follows every command of normal mode.
    pub(crate) fn settle_view(&self) {
        self.settle_folds();
        self.window().reveal_cursor(&self.editor);
        self.scroll_bound_windows();
        self.report(self.announce_scrolling());
    }

    /// Scrolls the other windows with 'scrollbind' as far as the current one has gone.
    fn scroll_bound_windows(&self) {
        let window = self.window();
        if !window.options.flag(Opt::ScrollBind) {
            return;
        }
        let [old_top, old_left, ..] = window.last_sight.replace(window.sight());
        let (top, left, wanted) = (window.top(), window.left.get(), self.string(Opt::ScrollOpt));
        for other in self.bound_windows().iter().filter(|other| other.id != window.id) {
            if top != old_top && wanted.contains("ver") {
                self.in_window(other, || self.scroll_to((other.top() + top).saturating_sub(old_top)));
            }
            if left != old_left && wanted.contains("hor") {
                self.in_window(other, || self.scroll_to_column(left));
            }
            other.last_sight.set(other.sight());
        }
    }

    fn bound_windows(&self) -> Vec<Rc<Window>> {
        self.session.tab().windows().into_iter().filter(|window| window.options.flag(Opt::ScrollBind)).collect()
    }

    /// `:syncbind`.
    pub(crate) fn align_bound_windows(&self) {
        let top = self.window().top();
        for window in self.bound_windows() {
            self.in_window(&window, || self.scroll_to(top));
            window.last_sight.set(window.sight());
        }
    }

    /// Fires `WinScrolled` for the current window, once the keys have run out.
    fn announce_scrolling(&self) -> Result<()> {
        let window = self.window();
        if !self.reads_typed_keys() || self.has_typeahead() {
            return Ok(());
        }
        let now = window.sight();
        if window.announced_sight.replace(Some(now)).is_none_or(|old| old == now) {
            return Ok(());
        }
        self.fire_about("WinScrolled", &window.id.to_string(), &window.buffer())
    }
}
