//! Adding to numbers in the text.

use std::ops::Range;

use super::Region;
use crate::motions::is_blank;
use crate::{Error, Opt, Pos, Result, Shape, Vi};

/// A number under the cursor starts no more than this many bytes before it, and is no longer.
const LONGEST_NUMBER: usize = 1024;

struct Addition<'a> {
    /// 'nrformats'.
    formats: &'a str,
    amount: u64,
    subtracts: bool,
}

impl Addition<'_> {
    /// The radix of a number that starts `text`, and the length of its prefix.
    fn radix(&self, text: &str) -> (u32, usize) {
        let digits = || text.bytes().take_while(u8::is_ascii_digit);
        match text.as_bytes() {
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() && self.formats.contains("hex") => (16, 2),
            [b'0', b'b' | b'B', b'0' | b'1', ..] if self.formats.contains("bin") => (2, 2),
            [b'0', b'0'..=b'7', ..] if self.formats.contains("octal") && digits().all(|digit| digit < b'8') => (8, 1),
            _ => (10, 0),
        }
    }

    fn can_start(&self, c: char) -> bool {
        c.is_ascii_digit() || c.is_ascii_alphabetic() && self.formats.contains("alpha")
    }

    /// Where the number at or after a column starts.
    fn find(&self, text: &str, col: usize) -> Option<usize> {
        let back_over =
            |radix| text[..text.ceil_char_boundary(col + 1)].trim_end_matches(|c: char| c.is_digit(radix)).len();
        let prefixed = [back_over(16), back_over(10)].into_iter().filter_map(|digits| digits.checked_sub(2));
        let mut prefixed = prefixed.filter(|start| text.get(*start..).is_some_and(|rest| self.radix(rest).1 == 2));
        prefixed.next().or_else(|| {
            let first = col + text[col..].find(|c| self.can_start(c))?;
            let is_digit = text.as_bytes()[first].is_ascii_digit();
            Some(text[..first].trim_end_matches(|c: char| is_digit && c.is_ascii_digit()).len())
        })
    }

    /// The number that starts at `start`, with any sign before it, and what it becomes.
    fn apply(&self, text: &str, start: usize) -> (Range<usize>, String) {
        let (rest, (radix, prefix)) = (&text[start..], self.radix(&text[start..]));
        if let letter @ (b'a'..=b'z' | b'A'..=b'Z') = rest.as_bytes()[0] {
            let (base, amount) = (letter & 0xe0 | 1, self.amount.min(26) as u8);
            let index = if self.subtracts { (letter - base).saturating_sub(amount) } else { letter - base + amount };
            return (start..start + 1, char::from(base + index.min(25)).into());
        }
        let digits = &rest[prefix..rest.len() - rest[prefix..].trim_start_matches(|c: char| c.is_digit(radix)).len()];
        // A number that is too large is only cut down to the largest.
        let (old, amount) = u64::from_str_radix(digits, radix).map_or((u64::MAX, 0), |old| (old, self.amount));
        let before_dash = text[..start].strip_suffix('-');
        let is_hyphen = before_dash.and_then(|before| before.chars().next_back()).is_some_and(|c| !is_blank(c));
        let is_unsigned = self.formats.contains("unsigned") || is_hyphen && self.formats.contains("blank");
        let has_sign = radix == 10 && !is_unsigned && before_dash.is_some();
        let signed = |number: u64, is_negative| if is_negative { -i128::from(number) } else { number.into() };
        let sum = signed(old, has_sign) + signed(amount, self.subtracts);
        let width =
            if rest.starts_with('0') && (prefix > 0 || !self.formats.contains("octal")) { digits.len() } else { 0 };
        let is_upper =
            rest[..prefix + digits.len()].chars().rfind(char::is_ascii_alphabetic).is_some_and(char::is_uppercase);
        let largest = i128::from(u64::MAX);
        let wrapped = sum as u64;
        let decimal = match is_unsigned {
            true => sum.clamp(0, largest),
            false => (sum + largest).rem_euclid(2 * largest + 1) - largest,
        };
        let new = match radix {
            2 => format!("{wrapped:b}"),
            8 => format!("{wrapped:o}"),
            16 if is_upper => format!("{wrapped:X}"),
            16 => format!("{wrapped:x}"),
            _ => decimal.unsigned_abs().to_string(),
        };
        let (sign, zeros) =
            (if radix == 10 && decimal < 0 { "-" } else { "" }, "0".repeat(width.saturating_sub(new.len())));
        (start - usize::from(has_sign)..start + prefix + digits.len(), [sign, &rest[..prefix], &zeros, &new].concat())
    }
}

impl Vi<'_> {
    pub(crate) fn add_at_cursor(&self, amount: u64, subtracts: bool) -> Result<()> {
        let (lines, cursor, formats) = (self.lines(), self.cursor(), self.string(Opt::NrFormats));
        let addition = Addition { formats: &formats, amount, subtracts };
        let at = |col: usize| Pos::new(cursor.line, col);
        let distance: usize = lines.chars(cursor).take_while(|c| !addition.can_start(*c)).map(char::len_utf8).sum();
        let first = lines.clamp(at(cursor.col.saturating_sub(LONGEST_NUMBER))).col;
        let text = lines.slice(at(first)..at(cursor.col + distance + LONGEST_NUMBER));
        drop(lines);
        let Some(start) = addition.find(&text, cursor.col - first) else {
            self.note_empty_step();
            return Err(Error::Beep);
        };
        let (old, new) = addition.apply(&text, start);
        self.replace(at(first + old.start)..at(first + old.end), &new)?;
        self.mark_span(at(first + old.start), at(first + old.start + new.len() - 1));
        self.set_cursor(at(first + old.start + new.len() - 1));
        Ok(())
    }

    /// To the first number of each line's part. With `progresses`, each gets the amount once more than the last.
    pub(super) fn add_in_region(&self, region: &Region, amount: u64, subtracts: bool, progresses: bool) -> Result<()> {
        let ((lines, mut draft), metrics, formats) =
            (self.draft(region.start.line), self.text_metrics(), self.string(Opt::NrFormats));
        let mut addition = Addition { formats: &formats, amount, subtracts };
        let mut changed: Option<Range<Pos>> = None;
        for row in lines.rows(region.lines()) {
            draft.yield_point()?;
            let part = region.part(&row, metrics);
            let (text, at) = (&row.text[part.clone()], row.start + part.start);
            if let Some(start) = text.find(|c| addition.can_start(c)) {
                let (old, new) = addition.apply(text, start);
                draft.push(at + old.start..at + old.end, &new);
                let first = Pos::new(row.line, part.start + old.start);
                changed = Some(changed.map_or(first, |it| it.start)..Pos::new(row.line, first.col + new.len() - 1));
                addition.amount = addition.amount.saturating_add(if progresses { amount } else { 0 });
            }
        }
        let drift = draft.commit(lines)?;
        changed.into_iter().for_each(|changed| self.mark_span(drift.pos(changed.start), drift.pos(changed.end)));
        let col = if region.shape == Shape::Lines { 0 } else { region.start.col };
        self.set_cursor(Pos::new(drift.line(region.start.line), col));
        Ok(())
    }
}
