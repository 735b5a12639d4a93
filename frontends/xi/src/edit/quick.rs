//! Decodes the edits that typing and clicking send, in a fraction of the time that serde takes.
//!
//! It is only a shortcut. Whatever it does not know, a fault included, it leaves to the general decoder.

use ropewalk_core::{Command, ViewId};
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::params::GestureParams;
use super::{Action, Method};
use crate::request::Index;

/// No longer string or number is looked at, so that one that has only partly arrived is not read again and again.
const LONGEST_STRING: usize = 256;
const LONGEST_NUMBER: usize = 15;

/// The command in the notification that `input` starts with, and how many bytes that takes with its line end.
pub(crate) fn decode(input: &[u8]) -> Option<(ViewId, Command, usize)> {
    let (mut scanner, mut is_edit, mut edit) = (Scanner(input), None, None);
    scanner.skip(b"\n");
    scanner.object(|scanner| match () {
        _ if scanner.key(b"\"method\":") => once(&mut is_edit, scanner.expect(b"\"edit\"")?),
        _ if scanner.key(b"\"params\":") => once(&mut edit, scanner.edit()?),
        _ => None,
    })?;
    let (view, command) = is_edit.and(scanner.expect(b"\n")).and(edit)?;
    Some((view, command, input.len() - scanner.0.len()))
}

/// Fails for a key that comes twice.
fn once<T>(field: &mut Option<T>, value: T) -> Option<()> {
    field.replace(value).is_none().then_some(())
}

/// The variant without fields that serde knows by this name.
fn named<'a, T: Deserialize<'a>>(name: &[u8]) -> Option<T> {
    T::deserialize(StrDeserializer::<Error>::new(str::from_utf8(name).ok()?)).ok()
}

#[derive(Default, PartialEq)]
struct Params<'a> {
    chars: Option<&'a [u8]>,
    line: Option<usize>,
    col: Option<usize>,
    ty: Option<&'a [u8]>,
}

impl Params<'_> {
    fn command(self, method: &[u8]) -> Option<Command> {
        match (method, self) {
            (b"insert", Self { chars: Some(chars), line: None, col: None, ty: None }) => {
                Some(Command::Insert(str::from_utf8(chars).ok()?.into()))
            }
            (b"gesture", Self { chars: None, line: Some(line), col: Some(col), ty: Some(ty) }) => {
                Some(GestureParams { line: Index(line), col: Index(col), ty: named(ty)? }.into())
            }
            (_, params) if params == Self::default() => match named::<Method>(method)?.action()? {
                Action::Run(command) => Some(command),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The bytes that are left. The only white space that it knows is one blank after a colon or a comma.
struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn skip<const N: usize>(&mut self, bytes: &[u8; N]) -> bool {
        self.0.split_first_chunk().filter(|(first, _)| *first == bytes).map(|(_, rest)| self.0 = rest).is_some()
    }

    fn expect<const N: usize>(&mut self, bytes: &[u8; N]) -> Option<()> {
        self.skip(bytes).then_some(())
    }

    fn key<const N: usize>(&mut self, bytes: &[u8; N]) -> bool {
        let is_there = self.skip(bytes);
        if is_there {
            self.skip(b" ");
        }
        is_there
    }

    /// `member` reads a key and its value.
    fn object(&mut self, mut member: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.expect(b"{")?;
        // With one call, `member` is inlined and the scanner stays in registers.
        loop {
            member(self)?;
            if !self.key(b",") {
                return self.expect(b"}");
            }
        }
    }

    /// One without escapes.
    fn string(&mut self) -> Option<&'a [u8]> {
        self.expect(b"\"")?;
        let len =
            self.0[..self.0.len().min(LONGEST_STRING)].iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
        let string = self.0.split_off(..len)?;
        self.expect(b"\"").map(|()| string)
    }

    fn number(&mut self) -> Option<usize> {
        let len = self.0[..self.0.len().min(LONGEST_NUMBER)].iter().position(|byte| !byte.is_ascii_digit())?;
        let digits = self.0.split_off(..len).filter(|digits| !matches!(digits, [] | [b'0', _, ..]))?;
        Some(digits.iter().fold(0, |number, digit| number * 10 + usize::from(digit - b'0')))
    }

    fn view(&mut self) -> Option<ViewId> {
        self.expect(b"\"view-id-")?;
        let number = self.number()?;
        self.expect(b"\"").map(|()| ViewId(number as u64))
    }

    fn edit(&mut self) -> Option<(ViewId, Command)> {
        let (mut view, mut method, mut params) = (None, None, None);
        self.object(|scanner| match () {
            _ if scanner.key(b"\"view_id\":") => once(&mut view, scanner.view()?),
            _ if scanner.key(b"\"method\":") => once(&mut method, scanner.string()?),
            _ if scanner.key(b"\"params\":") => once(&mut params, scanner.params()?),
            _ => None,
        })?;
        Some((view?, params.unwrap_or_default().command(method?)?))
    }

    fn params(&mut self) -> Option<Params<'a>> {
        let mut params = Params::default();
        if !self.skip(b"[]") && !self.skip(b"{}") {
            self.object(|scanner| match () {
                _ if scanner.key(b"\"chars\":") => once(&mut params.chars, scanner.string()?),
                _ if scanner.key(b"\"line\":") => once(&mut params.line, scanner.number()?),
                _ if scanner.key(b"\"col\":") => once(&mut params.col, scanner.number()?),
                _ if scanner.key(b"\"ty\":") => once(&mut params.ty, scanner.string()?),
                _ => None,
            })?;
        }
        Some(params)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use ropewalk_rpc::json::{self, Incoming};

    use super::*;
    use crate::edit::Edit;
    use crate::request::Request;

    const KNOWN: [&str; 5] = [
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"insert","params":{"chars":"é"}}}"#,
        r#"{"params": {"params": [], "method": "move_left", "view_id": "view-id-20"}, "method": "edit"}"#,
        r#"{"method":"edit","params":{"method":"undo","view_id":"view-id-3"}}"#,
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"gesture","params":{"line":10,"col":0,"ty":"point_select"}}}"#,
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"gesture","params":{"ty":"drag","col":7,"line":0}}}"#,
    ];

    /// Returns whether the shortcut took it.
    fn check_against_serde(input: &[u8]) -> bool {
        let Some((view, command, len)) = decode(input) else { return false };
        match json::parse(&input[..len]) {
            Incoming::Call(None, Ok(Request::Edit(Edit { view: named, action: Action::Run(meant) }))) => {
                assert_eq!((view, command), (named, meant));
            }
            other => panic!("{} is {other:?}", input.escape_ascii()),
        }
        true
    }

    #[test]
    fn it_takes_the_usual_spellings_once_they_are_whole() {
        for line in KNOWN {
            assert!(check_against_serde(format!("{line}\n{{").as_bytes()), "{line}");
            assert!((0..=line.len()).all(|len| decode(&line.as_bytes()[..len]).is_none()));
        }
    }

    #[test]
    fn it_leaves_what_has_a_fault_beside_the_text() {
        let line = KNOWN[0].replace(r#""chars""#, r#""ty":"?","chars""#) + "\n";
        let garbled: Vec<_> = line.bytes().map(|byte| if byte == b'?' { 0xff } else { byte }).collect();
        assert!(!check_against_serde(&garbled));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_never_disagrees_with_serde(
            (line, donor) in (0..KNOWN.len(), 0..KNOWN.len()),
            (at, cut, from, len) in (0..130_usize, 0..12_usize, 0..130_usize, 0..20_usize),
            stray in proptest::option::of(any::<u8>()),
        ) {
            let (mut line, donor) = (format!("{}\n", KNOWN[line]).into_bytes(), KNOWN[donor].bytes());
            let place = at.min(line.len())..(at + cut).min(line.len());
            line.splice(place, stray.map_or_else(|| donor.skip(from).take(len).collect(), |byte| vec![byte]));
            check_against_serde(&line);
        }
    }
}
