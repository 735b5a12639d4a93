//! The modes that a mapping or an abbreviation holds in.

use std::ops::{BitAnd, BitOr, Not};

use crate::keys::Mode;
use crate::{Opt, Result, Vi, fail};

/// Each has a bit, in this order.
const LETTERS: &str = "noxsiclt";
const GROUPS: [(&str, &str); 4] = [(" ", "noxs"), ("", "noxs"), ("v", "xs"), ("!", "ic")];
/// Neovim's numbers for those letters, which scripts see as `mode_bits`.
const NEOVIM_BITS: [i64; 8] = [0x01, 0x04, 0x02, 0x40, 0x10, 0x08, 0x20, 0x80];

/// A set of modes. The low byte is for mappings and the high byte for abbreviations, so the two kinds share one table
/// and never meet: `Modes::named("i")` and `Modes::named("ia")` have nothing in common.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Modes(u16);

impl Modes {
    pub(super) const NORMAL: Self = Self(1);
    const PENDING: Self = Self(1 << 1);
    pub(super) const VISUAL: Self = Self(1 << 2);
    pub(super) const SELECT: Self = Self(1 << 3);
    pub(super) const INSERT: Self = Self(1 << 4);
    const COMMAND_LINE: Self = Self(1 << 5);
    const LANGUAGE: Self = Self(1 << 6);
    pub(crate) const ALL: Self = Self(0xff);

    /// From any number of letters. Those that name no mode are passed over.
    pub(crate) fn of_letters(letters: &str) -> Self {
        let expanded = GROUPS.iter().find(|group| group.0 == letters).map_or(letters, |group| group.1);
        let expanded = expanded.replace('v', "xs").replace('!', "ic");
        Self(expanded.chars().filter_map(|letter| LETTERS.find(letter)).fold(0, |bits, bit| bits | 1 << bit))
    }

    /// As the API names one: a letter as in `:nmap`, nothing for `:map` or `!` for `:map!`. An `a` after `i`, `c` or
    /// `!` means an abbreviation.
    pub fn named(name: &str) -> Result<Self> {
        match (name, Self::of_letters(name)) {
            ("ia" | "ca" | "!a", modes) => Ok(modes.for_abbreviations(true)),
            (_, modes) if name.len() <= 1 && !modes.is_empty() => Ok(modes),
            _ => fail!("Invalid mode shortname: \"{name}\""),
        }
    }

    /// The same modes for abbreviations, or unchanged.
    pub(crate) fn for_abbreviations(self, is_wanted: bool) -> Self {
        if is_wanted { Self(self.0 << 8) } else { self }
    }

    pub fn is_abbreviation(self) -> bool {
        self.0 > 0xff
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    fn indexes(self) -> impl Iterator<Item = usize> {
        (0..LETTERS.len()).filter(move |bit| (self.0 | self.0 >> 8) & 1 << bit != 0)
    }

    /// As `:map` lists them.
    pub fn letters(self) -> String {
        let letters: String = self.indexes().map(|bit| &LETTERS[bit..=bit]).collect();
        match GROUPS.iter().find(|group| group.1 == letters) {
            Some(group) => group.0.into(),
            None => letters.replace("xs", "v"),
        }
    }

    pub fn neovim_bits(self) -> i64 {
        self.indexes().map(|bit| NEOVIM_BITS[bit]).sum()
    }
}

impl BitAnd for Modes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Modes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Modes {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Vi<'_> {
    /// Those whose mappings apply to a key that is read in `mode`.
    pub(super) fn mapping_modes(&self, mode: Mode) -> Modes {
        match mode {
            Mode::Normal | Mode::NormalOnce => Modes::NORMAL,
            Mode::Visual(_) if self.session.is_selecting() => Modes::SELECT,
            Mode::Visual(_) => Modes::VISUAL,
            Mode::Pending => Modes::PENDING,
            _ if self.flag(Opt::Paste) => Modes::default(),
            Mode::CommandLine => Modes::COMMAND_LINE,
            Mode::Insert | Mode::Replace if self.count(Opt::ImInsert) == 1 => Modes::INSERT | Modes::LANGUAGE,
            Mode::Insert | Mode::Replace => Modes::INSERT,
        }
    }
}
