//! The columns before a window's text: folds, signs and line numbers.

use crate::{Opt, Window};

/// In cells.
pub const SIGN_WIDTH: usize = 2;

/// The least and the most that `2`, `auto`, `auto:3`, `auto:1-3`, `yes` or `yes:2` allows.
pub(super) fn bounds(option: &str) -> Option<(usize, usize)> {
    let digit = |text: &str| text.parse().ok().filter(|number| *number <= 9);
    match option.split_once(':').unwrap_or((option, "1")) {
        ("no", _) => Some((0, 0)),
        ("yes", count) => digit(count).map(|count| (count, count)),
        ("auto", range) => match range.split_once('-') {
            Some((least, most)) => digit(least).zip(digit(most)).filter(|(least, most)| least <= most),
            None => digit(range).map(|most| (0, most)),
        },
        _ => digit(option).map(|count| (count, count)),
    }
}

impl Window {
    pub fn gutter(&self) -> usize {
        let all =
            usize::from(self.marker.get().is_some()) + self.fold_width() + self.sign_width() + self.number_width();
        all.min(self.area.get().width.saturating_sub(1))
    }

    pub fn fold_width(&self) -> usize {
        match &*self.options.string(Opt::FoldColumn) {
            "0" => 0,
            option => {
                let (least, most) = bounds(option).unwrap_or_default();
                if least == most { least } else { self.deepest_fold().clamp(least, most) }
            }
        }
    }

    /// Whether a line's sign takes the place of its number.
    pub fn has_signs_in_numbers(&self) -> bool {
        &*self.options.string(Opt::SignColumn) == "number" && self.number_width() > 0
    }

    pub fn sign_width(&self) -> usize {
        let (least, most) = match &*self.options.string(Opt::SignColumn) {
            "auto" => (0, 1),
            "number" => (0, usize::from(self.number_width() == 0)),
            option => bounds(option).unwrap_or((0, 1)),
        };
        let needed = match least < most && self.core.has_signs(self.view()) {
            true if most > 1 => self.core.most_signs_in_a_line(self.buffer().id).max(1),
            has_any => has_any.into(),
        };
        SIGN_WIDTH * needed.clamp(least, most)
    }

    pub fn number_width(&self) -> usize {
        let highest = match (self.options.flag(Opt::Number), self.options.flag(Opt::RelativeNumber)) {
            (false, false) => return 0,
            (true, _) => self.buffer().lines().count(),
            (false, true) => self.area.get().height,
        };
        (highest.max(1).ilog10() as usize + 2).max(self.options.count(Opt::NumberWidth))
    }
}
