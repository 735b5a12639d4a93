//! One key, and the two ways to write it: notation such as `<C-Left>`, and Neovim's termcodes.

use std::fmt;

use ropewalk_core::direct::{stray_byte, stray_char};

const SHIFT: u8 = 0x02;
const CONTROL: u8 = 0x04;
const ALT: u8 = 0x08;
const MODIFIERS: [(char, u8); 6] = [('M', ALT), ('A', ALT), ('T', 0x10), ('C', CONTROL), ('S', SHIFT), ('D', 0x80)];

/// Two bytes that say which key it is follow this one in a termcode.
const SPECIAL: u8 = 0x80;
const MODIFIER_PREFIX: u8 = 0xfc;
const ESCAPED_SPECIAL: [u8; 2] = *b"\xfeX";
const NUL: [u8; 2] = *b"\xffX";
/// No name is longer, so text full of `<` is parsed in linear time.
const LONGEST_NAME: usize = 40;

/// The first name of a character is the one that is shown.
#[rustfmt::skip]
const CHARACTERS: &[(&str, char)] = &[
    ("Nul", '\0'), ("Tab", '\t'), ("NL", '\n'), ("NewLine", '\n'), ("LineFeed", '\n'), ("LF", '\n'), ("CR", '\r'),
    ("Return", '\r'), ("Enter", '\r'), ("Esc", '\x1b'), ("Space", ' '), ("lt", '<'), ("Bslash", '\\'), ("Bar", '|'),
];

#[rustfmt::skip]
const SPECIALS: &[(&str, &[u8; 2])] = &[
    ("BS", b"kb"), ("BackSpace", b"kb"), ("Del", b"kD"), ("Delete", b"kD"), ("Insert", b"kI"), ("Ins", b"kI"),
    ("Up", b"ku"), ("Down", b"kd"), ("Left", b"kl"), ("Right", b"kr"), ("Home", b"kh"), ("End", b"@7"),
    ("PageUp", b"kP"), ("PageDown", b"kN"), ("Help", b"%1"), ("Undo", b"&8"),
    ("F1", b"k1"), ("F2", b"k2"), ("F3", b"k3"), ("F4", b"k4"), ("F5", b"k5"), ("F6", b"k6"), ("F7", b"k7"),
    ("F8", b"k8"), ("F9", b"k9"), ("F10", b"k;"), ("F11", b"F1"), ("F12", b"F2"), ("F13", b"F3"), ("F14", b"F4"),
    ("F15", b"F5"), ("F16", b"F6"), ("F17", b"F7"), ("F18", b"F8"), ("F19", b"F9"), ("F20", b"FA"),
    ("Plug", b"\xfdS"), ("SNR", b"\xfdR"), ("Cmd", b"\xfdh"), ("Ignore", b"\xfd5"),
    ("FocusGained", b"\xfdb"), ("FocusLost", b"\xfdc"), ("MouseMove", b"\xfdd"),
    ("LeftMouse", b"\xfd,"), ("LeftDrag", b"\xfd-"), ("LeftRelease", b"\xfd."), ("MiddleMouse", b"\xfd/"),
    ("MiddleDrag", b"\xfd0"), ("MiddleRelease", b"\xfd1"), ("RightMouse", b"\xfd2"), ("RightDrag", b"\xfd3"),
    ("RightRelease", b"\xfd4"), ("ScrollWheelUp", b"\xfdK"), ("ScrollWheelDown", b"\xfdL"),
    ("ScrollWheelRight", b"\xfdM"), ("ScrollWheelLeft", b"\xfdN"),
];

/// Each with the key that it acts as, unless it is mapped.
#[rustfmt::skip]
const KEYPAD: &[(&str, &[u8; 2], &str)] = &[
    ("kEnter", b"KA", "<CR>"), ("kPlus", b"K6", "+"), ("kMinus", b"K7", "-"), ("kDivide", b"K8", "/"),
    ("kMultiply", b"K9", "*"), ("kPoint", b"KB", "."), ("k0", b"KC", "0"), ("k1", b"KD", "1"), ("k2", b"KE", "2"),
    ("k3", b"KF", "3"), ("k4", b"KG", "4"), ("k5", b"KH", "5"), ("k6", b"KI", "6"), ("k7", b"KJ", "7"),
    ("k8", b"KK", "8"), ("k9", b"KL", "9"), ("kHome", b"K1", "<Home>"), ("kEnd", b"K4", "<End>"),
    ("kPageUp", b"K3", "<PageUp>"), ("kPageDown", b"K5", "<PageDown>"), ("kDel", b"\xfdP", "<Del>"),
    ("kUp", b"Ku", "<Up>"), ("kDown", b"Kd", "<Down>"), ("kLeft", b"Kl", "<Left>"), ("kRight", b"Kr", "<Right>"),
];

/// Keys that have a termcode of their own when one modifier is held.
#[rustfmt::skip]
const FUSED: &[(&str, &[u8; 2])] = &[
    ("<S-Tab>", b"kB"), ("<S-Up>", b"\xfd\x04"), ("<S-Down>", b"\xfd\x05"), ("<S-Left>", b"#4"), ("<S-Right>", b"%i"),
    ("<C-Left>", b"\xfdU"), ("<C-Right>", b"\xfdV"), ("<S-Home>", b"#2"), ("<S-End>", b"*7"), ("<C-Home>", b"\xfdW"),
    ("<C-End>", b"\xfdX"), ("<S-Del>", b"*4"), ("<S-Insert>", b"#3"), ("<S-F1>", b"\xfd\x06"), ("<S-F2>", b"\xfd\x07"),
    ("<S-F3>", b"\xfd\x08"), ("<S-F4>", b"\xfd\x09"), ("<S-F5>", b"\xfd\x0a"), ("<S-F6>", b"\xfd\x0b"),
    ("<S-F7>", b"\xfd\x0c"), ("<S-F8>", b"\xfd\x0d"), ("<S-F9>", b"\xfd\x0e"), ("<S-F10>", b"\xfd\x0f"),
    ("<S-F11>", b"\xfd\x10"), ("<S-F12>", b"\xfd\x11"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Code {
    Char(char),
    Special([u8; 2]),
}

/// A modifier that can be part of the character is: `<C-a>` is `\x01`, and `<S-a>` is `A`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key {
    code: Code,
    modifiers: u8,
}

impl Key {
    pub(crate) const ESCAPE: Self = Self::of('\x1b');
    pub(crate) const ENTER: Self = Self::of('\r');
    pub(crate) const INTERRUPT: Self = Self::control('C');
    pub(crate) const PLUG: Self = Self::special(*b"\xfdS");
    /// `<SNR>`, which `<SID>` becomes together with the script's number.
    pub(crate) const SCRIPT: Self = Self::special(*b"\xfdR");
    pub(super) const COMMAND: Self = Self::special(*b"\xfdh");
    pub(crate) const IGNORE: Self = Self::special(*b"\xfd5");
    /// Follows the keys of a mapping that left select mode, to go back to it.
    pub(super) const SELECT: Self = Self::special(*b"\xf5X");
    /// Stands in the typeahead for the remaining rounds of a macro. It has no name and no termcode.
    pub(super) const AGAIN: Self = Self::special([0, 0]);

    pub(crate) const fn of(c: char) -> Self {
        Self { code: Code::Char(c), modifiers: 0 }
    }

    pub(crate) const fn control(letter: char) -> Self {
        Self::of((letter as u8 & 0x1f) as char)
    }

    const fn special(code: [u8; 2]) -> Self {
        Self { code: Code::Special(code), modifiers: 0 }
    }

    /// Control characters count.
    pub(crate) fn char(self) -> Option<char> {
        match self.code {
            Code::Char(c) if self.modifiers == 0 => Some(c),
            _ => None,
        }
    }

    /// The character, if typing this key inserts it.
    pub(crate) fn printable(self) -> Option<char> {
        self.char().filter(|c| !c.is_ascii_control())
    }

    pub(super) fn modifiers(self) -> u8 {
        self.modifiers
    }

    /// A UI sends these two keys when its window gains or loses the focus.
    pub(super) fn focus_event(self) -> Option<&'static str> {
        match self.code {
            Code::Special([0xfd, b'b']) => Some("FocusGained"),
            Code::Special([0xfd, b'c']) => Some("FocusLost"),
            _ => None,
        }
    }

    pub(super) fn without_alt(self) -> Option<Self> {
        (self.modifiers & ALT != 0).then_some(Self { modifiers: self.modifiers & !ALT, ..self })
    }

    /// What it acts as when no mapping has taken it.
    pub(super) fn simplified(self) -> Self {
        match self.code {
            Code::Char(_) if self.modifiers == 0 => self,
            Code::Char(c) if [('\t', SHIFT), (' ', CONTROL)].contains(&(c, self.modifiers)) => self,
            Code::Char('6') if self.modifiers == CONTROL => Self::control('^'),
            Code::Char(c) if self.modifiers & !(SHIFT | CONTROL) == 0 => Self::of(c),
            Code::Char(_) => self,
            Code::Special([b'k', b'b' | b'D']) => Self { modifiers: 0, ..self },
            Code::Special(code) => match KEYPAD.iter().find(|entry| *entry.1 == code).map(|entry| parse(entry.2)[0]) {
                Some(plain) if plain.char().is_none() => Self { modifiers: self.modifiers, ..plain }.simplified(),
                other => other.unwrap_or(self),
            },
        }
    }

    /// `name` is what stands between `<` and `>`.
    fn named(mut name: &str) -> Option<Self> {
        let mut modifiers = 0;
        while let [letter, b'-', _, ..] = name.as_bytes() {
            modifiers |= MODIFIERS.iter().find(|(it, _)| *it as u8 == letter.to_ascii_uppercase())?.1;
            name = &name[2..];
        }
        let is_it = |known: &str| known.eq_ignore_ascii_case(name);
        let code = if modifiers != 0 && name.chars().count() == 1 {
            Code::Char(name.chars().next()?)
        } else if let Some((_, c)) = CHARACTERS.iter().find(|entry| is_it(entry.0)) {
            Code::Char(*c)
        } else if let Some((_, code)) = all_specials().find(|entry| is_it(entry.0)) {
            Code::Special(code)
        } else {
            let number = name.to_ascii_lowercase();
            let number = number.strip_prefix("char-")?;
            let number = number.strip_prefix("0x").map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            Code::Char(char::from_u32(number.ok()?)?)
        };
        Some(Self::with(code, modifiers))
    }

    fn with(code: Code, modifiers: u8) -> Self {
        let Code::Char(c) = code else { return Self { code, modifiers } };
        let (c, spent) = match c.to_ascii_uppercase() {
            upper @ '@'..='_' if modifiers & CONTROL != 0 => (char::from(upper as u8 & 0x1f), CONTROL),
            '?' if modifiers & CONTROL != 0 => ('\x7f', CONTROL),
            upper @ 'A'..='Z' if modifiers & SHIFT != 0 => (upper, SHIFT),
            _ => (c, 0),
        };
        Self { code: Code::Char(c), modifiers: modifiers & !spent }
    }

    fn encode(self, codes: &mut String) {
        let special = |codes: &mut String, [first, second]: [u8; 2]| {
            codes.extend([SPECIAL, first, second].map(|it| if it.is_ascii() { it.into() } else { stray_char(it) }));
        };
        if self.modifiers != 0 {
            let name = self.to_string();
            match FUSED.iter().find(|entry| entry.0 == name) {
                Some((_, code)) => return special(codes, **code),
                None => special(codes, [MODIFIER_PREFIX, self.modifiers]),
            }
        }
        match self.code {
            Code::Char('\0') => special(codes, NUL),
            Code::Char(c) => codes.push(c),
            Code::Special(code) => special(codes, code),
        }
    }
}

fn all_specials() -> impl Iterator<Item = (&'static str, [u8; 2])> {
    SPECIALS.iter().map(|entry| (entry.0, *entry.1)).chain(KEYPAD.iter().map(|entry| (entry.0, *entry.1)))
}

/// As the tables of commands name it: a printable character is itself, even a space or `<`.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(c) = self.printable() {
            return fmt::Write::write_char(f, c);
        }
        f.write_str("<")?;
        for (letter, _) in MODIFIERS.iter().filter(|(letter, bit)| self.modifiers & bit != 0 && *letter != 'A') {
            write!(f, "{letter}-")?;
        }
        match self.code {
            Code::Char(c) => match CHARACTERS.iter().find(|entry| entry.1 == c) {
                Some((name, _)) => write!(f, "{name}>"),
                None if c.is_ascii_control() => write!(f, "C-{}>", char::from(c as u8 ^ 0x40)),
                None => write!(f, "{c}>"),
            },
            Code::Special(code) => write!(f, "{}>", all_specials().find(|it| it.1 == code).map_or("?", |it| it.0)),
        }
    }
}

/// The key whose `<…>` starts `text`, and the length of that.
fn bracketed(text: &str) -> Option<(Key, usize)> {
    let inside = text.strip_prefix('<')?;
    let end = inside.bytes().take(LONGEST_NAME).position(|byte| byte == b'>')?;
    let end = end + usize::from(inside[..end].ends_with('-') && inside[end + 1..].starts_with('>'));
    Some((Key::named(&inside[..end])?, end + 2))
}

/// Reads notation, in which termcodes may stand too. A `<` that starts no name is itself.
pub(crate) fn parse(notation: &str) -> Vec<Key> {
    let (mut keys, mut plain_from, mut from) = (Vec::new(), 0, 0);
    while let Some(at) = notation[from..].find('<').map(|at| from + at) {
        from = at + 1;
        if let Some((key, len)) = bracketed(&notation[at..]) {
            keys.extend(decode(&notation[plain_from..at]));
            keys.push(key);
            (plain_from, from) = (at + len, at + len);
        }
    }
    keys.extend(decode(&notation[plain_from..]));
    keys
}

/// Notation that [`parse`] reads back as the same keys.
pub(crate) fn notation(keys: &[Key]) -> String {
    keys.iter().map(|key| if key.char() == Some('<') { "<lt>".into() } else { key.to_string() }).collect()
}

pub(crate) fn encode(keys: &[Key]) -> String {
    let mut codes = String::new();
    keys.iter().for_each(|key| key.encode(&mut codes));
    codes
}

pub(crate) fn decode(codes: &str) -> Vec<Key> {
    if !codes.contains(stray_char(SPECIAL)) {
        return codes.chars().map(Key::of).collect();
    }
    let (mut keys, mut modifiers, mut chars) = (Vec::new(), 0, codes.chars());
    let byte = |c: char| stray_byte(c).or(u8::try_from(c).ok());
    while let Some(c) = chars.next() {
        let mut ahead = chars.clone();
        let code = (c == stray_char(SPECIAL)).then(|| Some([byte(ahead.next()?)?, byte(ahead.next()?)?])).flatten();
        if code.is_some() {
            chars = ahead;
        }
        let key = match code {
            None | Some(ESCAPED_SPECIAL) => Key::of(c),
            Some(NUL | [0, 0]) => Key::of('\0'),
            Some([MODIFIER_PREFIX, bits]) => {
                modifiers = bits;
                continue;
            }
            Some(code) => FUSED.iter().find(|it| *it.1 == code).map_or(Key::special(code), |it| parse(it.0)[0]),
        };
        keys.push(Key::with(key.code, key.modifiers | std::mem::take(&mut modifiers)));
        mend_character(&mut keys);
    }
    keys
}

/// Neovim escapes the byte 0x80 even within a character, whose bytes then arrive as strays.
fn mend_character(keys: &mut Vec<Key>) {
    for start in (keys.len().saturating_sub(4)..keys.len()).rev() {
        let bytes: Option<Vec<u8>> = keys[start..].iter().map(|key| stray_byte(key.char()?)).collect();
        let Some(bytes) = bytes else { return };
        if let Some(c) = str::from_utf8(&bytes).ok().and_then(|text| text.chars().next()) {
            keys.truncate(start);
            return keys.push(Key::of(c));
        }
    }
}

/// As `nvim_replace_termcodes`, with Neovim's own bytes for special keys.
pub fn replace_termcodes(notation: &str, do_lt: bool, special: bool) -> String {
    let (mut codes, mut rest) = (String::new(), notation);
    while let Some(c) = rest.chars().next() {
        let starts_with = |name: &str| rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
        let leader = ["<Leader>", "<LocalLeader>"].into_iter().find(|name| starts_with(name));
        let named = leader.map(|name| (Key::of('\\'), name.len())).or_else(|| bracketed(rest));
        let (key, len) =
            named.filter(|_| special && (do_lt || !starts_with("<lt>"))).unwrap_or((Key::of(c), c.len_utf8()));
        key.encode(&mut codes);
        rest = &rest[len..];
    }
    codes
}

/// `CR` gives a carriage return, for `"\<CR>"`.
pub(crate) fn special_key(name: &str) -> Option<String> {
    // A `*` asks for the modifiers to be kept apart, which makes no difference here.
    Key::named(name.strip_prefix('*').unwrap_or(name)).map(|key| encode(&[key]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notation_has_one_spelling_and_survives_termcodes() {
        for (written, shown) in [
            ("a<c-a><s-a><C-[>", "a<C-A>A<Esc>"),
            ("<lt><nothing><", "<lt><lt>nothing><lt>"),
            ("<a-x><M->><C-Space><s-tab><C-left>", "<M-x><M->><C-Space><S-Tab><C-Left>"),
            ("<Enter><Char-0x41><Nul><Plug>é…", "<CR>A<Nul><Plug>é…"),
        ] {
            assert_eq!(notation(&parse(written)), shown);
            assert_eq!(decode(&replace_termcodes(written, true, true)), parse(written));
        }
    }

    #[test]
    fn termcodes_are_neovims_bytes() {
        let bytes = |codes: String| codes.chars().map(|c| stray_byte(c).unwrap_or(c as u8)).collect::<Vec<_>>();
        assert_eq!(bytes(replace_termcodes("<BS><M-x><S-Left><lt>", false, true)), b"\x80kb\x80\xfc\x08x\x80#4<lt>");
        let escaped: String = [0xc4, 0x80, 0xfe].map(stray_char).into_iter().chain(['X']).collect();
        assert_eq!(decode(&escaped), [Key::of('Ā')]);
    }
}
