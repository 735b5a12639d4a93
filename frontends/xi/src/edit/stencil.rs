//! Decodes the edits that typing and clicking send, in a fraction of the time that serde takes.
//!
//! A frontend spells each kind of edit in one way. So a line that serde has decoded is kept as a stencil, with gaps
//! for its text or its place, and a later line that fits needs only its gaps read. All else, faults included, is left
//! to serde.

use ropewalk_core::{Command, Row, ViewId};
use ropewalk_rpc::json::{self, Incoming};

use super::{Action, Edit};
use crate::request::Request;

/// No more is looked at, so that a line that has only partly arrived is not read again and again.
pub(crate) const LONGEST_LINE: usize = 1024;
/// Serde reads a place as a float, which holds this many digits exactly.
const LONGEST_NUMBER: usize = 15;
const MOST_STENCILS: usize = 8;

/// The newest first.
#[derive(Default)]
pub(crate) struct Stencils(Vec<Stencil>);

struct Stencil {
    head: Box<[u8]>,
    /// Each with the bytes that follow it.
    gaps: Vec<(Gap, Box<[u8]>)>,
    view: ViewId,
    /// With whatever was last read in the gaps.
    command: Command,
}

#[derive(Clone, Copy)]
enum Gap {
    Chars,
    Line,
    Column,
}

impl Stencils {
    /// The command in the notification that `input` starts with, and how many bytes that takes with its line end.
    pub(crate) fn decode(&mut self, input: &[u8]) -> Option<(ViewId, &Command, usize)> {
        let input = &input[..input.len().min(LONGEST_LINE)];
        self.0.iter_mut().find_map(|stencil| stencil.fit(input).map(|len| (stencil.view, &stencil.command, len)))
    }

    /// `line` has its line end, and `message` is what serde made of it.
    pub(crate) fn learn(&mut self, line: &[u8], message: &Incoming<Request>) {
        if let Some(stencil) = plain_edit(message).and_then(|(view, command)| Stencil::cut(line, view, command)) {
            self.0.truncate(MOST_STENCILS - 1);
            self.0.insert(0, stencil);
        }
    }
}

fn plain_edit(message: &Incoming<Request>) -> Option<(ViewId, &Command)> {
    match message {
        Incoming::Call(None, Ok(Request::Edit(Edit { view, action: Action::Run(command) }))) => Some((*view, command)),
        _ => None,
    }
}

impl Stencil {
    fn cut(line: &[u8], view: ViewId, command: &Command) -> Option<Self> {
        let wanted: &[Gap] = match command {
            Command::Insert(_) => &[Gap::Chars],
            Command::Gesture(..) => &[Gap::Line, Gap::Column],
            // These wait for other work, so they take the long way in any case.
            Command::Find(_) | Command::ToggleRecording(_) | Command::PlayRecording(_) => return None,
            _ => &[],
        };
        let mut starts: Vec<_> = wanted.iter().map(|&gap| Some((gap.find(line)?, gap))).collect::<Option<_>>()?;
        starts.sort_by_key(|(start, _)| *start);
        let (mut head, mut gaps, mut command) = (line, Vec::new(), command.clone());
        for (start, gap) in starts.into_iter().rev() {
            gaps.insert(0, (gap, gap.read(head.get(start..)?, &mut command)?.into()));
            head = &head[..start];
        }
        let mut stencil = Self { head: head.into(), gaps, view, command };
        (wanted.is_empty() || stencil.is_true()).then_some(stencil)
    }

    /// Whether serde agrees on a line with other values in the gaps. It does not if a key was found in the wrong place.
    fn is_true(&mut self) -> bool {
        let mut line = self.head.to_vec();
        self.gaps.iter().for_each(|(gap, after)| line.extend([gap.sample(), after].concat()));
        self.fit(&line) == Some(line.len()) && plain_edit(&json::parse(&line)) == Some((self.view, &self.command))
    }

    /// Returns the length of the line.
    #[inline]
    fn fit(&mut self, input: &[u8]) -> Option<usize> {
        let mut rest = input.strip_prefix(&*self.head)?;
        for (gap, after) in &self.gaps {
            rest = gap.read(rest, &mut self.command)?.strip_prefix(&**after)?;
        }
        Some(input.len() - rest.len())
    }
}

impl Gap {
    /// Where its value starts.
    fn find(self, line: &[u8]) -> Option<usize> {
        let key: &[u8] = match self {
            Self::Chars => b"\"chars\":",
            Self::Line => b"\"line\":",
            Self::Column => b"\"col\":",
        };
        let rest = line[memchr::memmem::find(line, key)? + key.len()..].trim_ascii_start();
        Some(line.len() - rest.len())
    }

    fn sample(self) -> &'static [u8] {
        match self {
            Self::Chars => b"\"\\u0000 sample\"",
            Self::Line => b"918273645",
            Self::Column => b"546372819",
        }
    }

    /// Puts the value that `input` starts with in `command`, and returns the rest.
    #[inline]
    fn read<'a>(self, input: &'a [u8], command: &mut Command) -> Option<&'a [u8]> {
        match (self, command) {
            (Self::Chars, Command::Insert(chars)) => read_string(input, chars),
            (Self::Line, Command::Gesture(point, _)) => {
                let Row(row) = &mut point.row;
                read_number(input, row)
            }
            (Self::Column, Command::Gesture(point, _)) => read_number(input, &mut point.byte),
            _ => None,
        }
    }
}

fn read_string<'a>(input: &'a [u8], string: &mut String) -> Option<&'a [u8]> {
    string.clear();
    if let [b'"', only @ (b' '..=b'!' | b'#'..=b'[' | b']'..=b'~'), b'"', rest @ ..] = input {
        string.push(char::from(*only));
        return Some(rest);
    }
    // Serde would pass over a line end, which ends the message.
    let mut strings = serde_json::Deserializer::from_slice(input.starts_with(b"\"").then_some(input)?).into_iter();
    *string = strings.next()?.ok()?;
    input.get(strings.byte_offset()..)
}

fn read_number<'a>(mut input: &'a [u8], number: &mut usize) -> Option<&'a [u8]> {
    let len = input.iter().take(LONGEST_NUMBER).position(|byte| !byte.is_ascii_digit())?;
    let digits = input.split_off(..len).filter(|digits| !matches!(digits, [] | [b'0', _, ..]))?;
    *number = digits.iter().fold(0, |number, digit| number * 10 + usize::from(digit - b'0'));
    Some(input)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const USUAL: [&str; 6] = [
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"insert","params":{"chars":"é\n"}}}"#,
        r#"{"method": "edit", "params": {"params": {"chars": "x"}, "method": "insert", "view_id": "view-id-1"}}"#,
        r#"{"params": {"params": [], "method": "move_left", "view_id": "view-id-20"}, "method": "edit"}"#,
        r#"{"method":"edit","params":{"method":"undo","view_id":"view-id-3"}}"#,
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"gesture","params":{"line":10,"col":0,"ty":"point_select"}}}"#,
        r#"{"method":"edit","params":{"view_id":"view-id-1","method":"gesture","params":{"ty":"drag","col":7,"line":0}}}"#,
    ];

    fn taught(lines: &[&[u8]]) -> Stencils {
        let mut stencils = Stencils::default();
        lines.iter().for_each(|line| stencils.learn(&[line, &b"\n"[..]].concat(), &json::parse(line)));
        stencils
    }

    /// Returns whether a stencil fitted.
    fn check_against_serde(stencils: &mut Stencils, input: &[u8]) -> bool {
        let Some((view, command, len)) = stencils.decode(input) else { return false };
        assert_eq!(input.iter().position(|&byte| byte == b'\n'), Some(len - 1));
        assert_eq!(plain_edit(&json::parse(&input[..len])), Some((view, command)), "{}", input.escape_ascii());
        true
    }

    #[test]
    fn a_line_fits_with_other_values_once_it_is_whole() {
        let mut stencils = taught(&USUAL.map(str::as_bytes));
        for line in USUAL.map(|line| line.replace("\"x", "\"\\\"y").replace('é', "z").replace(":0", ":123")) {
            assert!(check_against_serde(&mut stencils, format!("{line}\n{{").as_bytes()), "{line}");
            assert!((0..=line.len()).all(|len| stencils.decode(&line.as_bytes()[..len]).is_none()));
        }
    }

    #[test]
    fn a_key_in_the_wrong_place_makes_no_stencil() {
        let line = USUAL[0].replace(r#""view_id""#, r#""chars":"é\n","view_id""#);
        assert!(plain_edit(&json::parse(line.as_bytes())).is_some());
        assert!(taught(&[line.as_bytes()]).0.is_empty());
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5_000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_never_disagrees_with_serde(
            (line, donor) in (0..USUAL.len(), 0..USUAL.len()),
            (at, cut, from, len) in (0..130_usize, 0..12_usize, 0..130_usize, 0..20_usize),
            stray in proptest::option::of(any::<u8>()),
        ) {
            let (usual, donor) = (USUAL[line].as_bytes(), USUAL[donor].bytes());
            let (mut garbled, place) = (usual.to_vec(), at.min(usual.len())..(at + cut).min(usual.len()));
            garbled.splice(place, stray.map_or_else(|| donor.skip(from).take(len).collect(), |byte| vec![byte]));
            check_against_serde(&mut taught(&[usual]), &[&garbled, &b"\n"[..]].concat());
            if !garbled.contains(&b'\n') {
                check_against_serde(&mut taught(&[&garbled]), &[usual, b"\n"].concat());
            }
        }
    }
}
