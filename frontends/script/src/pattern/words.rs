//! Which characters make one word together.

use std::ops::RangeInclusive;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// A line's end too.
    Blank,
    Punctuation,
    Keyword,
    /// A script that is written without spaces, or a set of symbols: its words end where it does.
    Other(u8),
}

impl Class {
    pub fn is_word(self) -> bool {
        !matches!(self, Self::Blank | Self::Punctuation)
    }
}

/// Beyond Latin-1, a character that is in none of these is a keyword character.
#[rustfmt::skip]
const BLOCKS: &[(RangeInclusive<u32>, Class)] = &[
    (0x2000..=0x200b, Class::Blank), (0x2028..=0x2029, Class::Blank), (0x202f..=0x202f, Class::Blank),
    (0x205f..=0x205f, Class::Blank), (0x3000..=0x3000, Class::Blank), (0x1680..=0x1680, Class::Blank),
    (0x2070..=0x207f, Class::Other(1)), (0x2080..=0x2094, Class::Other(2)), (0x2800..=0x28ff, Class::Other(3)),
    (0x3040..=0x309f, Class::Other(4)), (0x30a0..=0x30ff, Class::Other(5)), (0xac00..=0xd7a3, Class::Other(6)),
    (0x3300..=0x9fff, Class::Other(7)), (0xf900..=0xfaff, Class::Other(7)), (0x20000..=0x2fa1f, Class::Other(7)),
    (0x1f300..=0x1faff, Class::Other(8)), (0x1f1e6..=0x1f1ff, Class::Other(8)), (0x2600..=0x2705, Class::Other(8)),
    (0x2708..=0x2767, Class::Other(8)), (0x2b50..=0x2b55, Class::Other(8)),
    (0x037e..=0x037e, Class::Punctuation), (0x055a..=0x055f, Class::Punctuation), (0x060c..=0x060c, Class::Punctuation),
    (0x061b..=0x061f, Class::Punctuation), (0x0964..=0x0965, Class::Punctuation), (0x200c..=0x206f, Class::Punctuation),
    (0x20a0..=0x27ff, Class::Punctuation), (0x2900..=0x2998, Class::Punctuation), (0x2e00..=0x2e7f, Class::Punctuation),
    (0x3001..=0x3020, Class::Punctuation), (0xfe30..=0xfe6b, Class::Punctuation), (0xff00..=0xff0f, Class::Punctuation),
    (0xff1a..=0xff20, Class::Punctuation), (0xff3b..=0xff40, Class::Punctuation), (0xff5b..=0xff65, Class::Punctuation),
    (0x1d000..=0x1d7ff, Class::Punctuation), (0x1f000..=0x1f2ff, Class::Punctuation),
];

/// The value of 'iskeyword', read: a bit for each character of Latin-1.
#[derive(Clone, Copy)]
pub struct Keywords([u128; 2]);

impl Keywords {
    pub(super) const DEFAULT: &str = "@,48-57,_,192-255";

    pub fn read(mut option: &str) -> Self {
        fn code(rest: &mut &str) -> Option<u32> {
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            let first = rest.chars().next()?;
            let (taken, after) = rest.split_at(digits.max(first.len_utf8()));
            *rest = after;
            Some(taken.parse().unwrap_or(first.into()))
        }
        let mut bits = [0; 2];
        loop {
            let excluded = option.strip_prefix('^').filter(|rest| !rest.is_empty());
            option = excluded.unwrap_or(option);
            let Some(first) = code(&mut option) else { return Self(bits) };
            let last = option.strip_prefix('-').and_then(|rest| {
                option = rest;
                code(&mut option)
            });
            let means_letters = first == u32::from('@') && last.is_none();
            let codes = if means_letters { 0..=255 } else { first..=last.unwrap_or(first).min(255) };
            let is_letter = |c: char| (c.is_lowercase() || c.is_uppercase()) && !matches!(c, 'ª' | 'º');
            for code in codes.filter(|&code| !means_letters || is_letter(char::from(code as u8))) {
                let word = &mut bits[code as usize / 128];
                let bit = 1 << (code % 128);
                *word = if excluded.is_some() { *word & !bit } else { *word | bit };
            }
            option = option.strip_prefix(',').unwrap_or(option);
        }
    }

    /// `None` is the end of a line.
    pub fn class_of(self, c: Option<char>) -> Class {
        match c.map(u32::from) {
            None | Some(0x09 | 0x20 | 0xa0) => Class::Blank,
            Some(code @ ..256) if self.0[code as usize / 128] & 1 << (code % 128) != 0 => Class::Keyword,
            Some(..256) => Class::Punctuation,
            Some(code) => BLOCKS.iter().find(|block| block.0.contains(&code)).map_or(Class::Keyword, |block| block.1),
        }
    }

    /// What `\k` matches.
    pub(super) fn members(self) -> ClassUnicode {
        let latin =
            ('\0'..='\u{ff}').filter(|&c| self.class_of(Some(c)).is_word()).map(|c| ClassUnicodeRange::new(c, c));
        let mut members = ClassUnicode::new(latin.chain([ClassUnicodeRange::new('\u{100}', char::MAX)]));
        // Where blocks overlap, the first decides.
        for (codes, class) in BLOCKS.iter().rev() {
            let ends = char::from_u32(*codes.start()).zip(char::from_u32(*codes.end()));
            let block = ClassUnicode::new(ends.map(|(first, last)| ClassUnicodeRange::new(first, last)));
            if class.is_word() { members.union(&block) } else { members.difference(&block) }
        }
        members
    }
}
