//! The bytes of a journal.

use std::ffi::OsString;
use std::io::{self, BufRead, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use crate::files::Format;
use crate::records::{read_record, take_change, write_record};
use crate::text::{Text, TextBuilder};

const NAME: &str = "ropewalk journal ";
const VERSION: &str = "2";
/// It has no record of the format.
const FIRST_VERSION: &str = "1";
/// The text is cut into records of about this size, so that reading it needs no second copy.
const PIECE: usize = 256 << 10;

const PATH: u8 = b'P';
const FORMAT: u8 = b'F';
const TEXT: u8 = b'T';
const END_OF_TEXT: u8 = b'E';
const CHANGES: u8 = b'C';

pub(super) fn write_start(out: &mut impl Write, target: Option<&Path>, format: &Format, text: &Text) -> io::Result<()> {
    writeln!(out, "{NAME}{VERSION}")?;
    write_record(out, PATH, target.map_or(&[], |path| path.as_os_str().as_encoded_bytes()))?;
    write_record(out, FORMAT, &format.to_bytes())?;
    let mut at = 0;
    while at < text.len() {
        let piece = text.slice_from(at, PIECE);
        write_record(out, TEXT, piece.as_bytes())?;
        at += piece.len();
    }
    write_record(out, END_OF_TEXT, &[])
}

/// `changes` is what [`push_change`](crate::records::push_change) made.
pub(super) fn write_changes(out: &mut impl Write, changes: &[u8]) -> io::Result<()> {
    write_record(out, CHANGES, changes)
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the journal is damaged")
}

/// The file that it is the journal of.
pub(super) fn read_target(source: &mut impl BufRead) -> io::Result<Option<PathBuf>> {
    let mut first_line = String::new();
    source.take(64).read_line(&mut first_line).map_err(|_| damaged())?;
    let version = first_line.trim_end().strip_prefix(NAME).ok_or_else(damaged)?;
    if ![VERSION, FIRST_VERSION].contains(&version) {
        return Err(io::Error::other(format!("the journal is of version {version:?}, which needs a later Ropewalk")));
    }
    let (_, path) = read_record(source).filter(|(kind, _)| *kind == PATH).ok_or_else(damaged)?;
    Ok((!path.is_empty()).then(|| OsString::from_vec(path).into()))
}

/// The text after the last record that is whole, and how its file spells it, unless the journal is of version 1.
pub(super) fn read_text(source: &mut impl BufRead) -> io::Result<(Text, Option<Format>)> {
    read_target(source)?;
    let (mut builder, mut format) = (TextBuilder::default(), None);
    loop {
        match read_record(source).ok_or_else(damaged)? {
            (FORMAT, bytes) => format = Format::from_bytes(&bytes),
            (TEXT, piece) => builder.push(std::str::from_utf8(&piece).map_err(|_| damaged())?),
            (END_OF_TEXT, _) => break,
            _ => return Err(damaged()),
        }
    }
    let mut text = builder.finish();
    while let Some((CHANGES, changes)) = read_record(source) {
        let mut rest = &changes[..];
        while !rest.is_empty() {
            text.apply(&take_change(&mut rest).filter(|change| change.fits(&text)).ok_or_else(damaged)?);
        }
    }
    Ok((text, format))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::files::Encoding;
    use crate::records::push_change;
    use crate::testing::{recipe, sample_text, seeded};

    /// As the first release wrote it: `/f`, `héllo`, and then `é` replaced by `e` and `!` added.
    const VERSION_1: &[u8] = include_bytes!("version-1.journal");

    #[test]
    fn version_1_opens() {
        assert_eq!(read_target(&mut &*VERSION_1).unwrap(), Some("/f".into()));
        assert_eq!(read_text(&mut &*VERSION_1).unwrap(), ("hello!".into(), None));
    }

    /// The same in Windows-1252, with CR for its line end.
    #[test]
    fn version_2_opens() {
        let sample: &[u8] = include_bytes!("version-2.journal");
        let format = Format { encoding: Encoding::named("windows-1252").unwrap(), cr_only: true, ..Format::default() };
        assert_eq!(read_target(&mut &*sample).unwrap(), Some("/f".into()));
        assert_eq!(read_text(&mut &*sample).unwrap(), ("hello!".into(), Some(format)));
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn cut_anywhere_it_gives_the_text_of_its_last_whole_record(start in sample_text(), edits in prop::collection::vec(recipe(), 0..5)) {
            let (mut text, mut bytes) = (Text::from(&*start), Vec::new());
            write_start(&mut bytes, None, &Format::default(), &text).unwrap();
            let mut stages = vec![(bytes.len(), text.clone())];
            for recipe in edits {
                let (change, mut changes) = (recipe.on(&text), Vec::new());
                push_change(&mut changes, &change);
                write_changes(&mut bytes, &changes).unwrap();
                text.apply(&change);
                stages.push((bytes.len(), text.clone()));
            }
            for len in 0..=bytes.len() {
                let expected = stages.iter().rfind(|(end, _)| *end <= len).map(|(_, text)| text.clone());
                prop_assert_eq!(read_text(&mut &bytes[..len]).ok().map(|(text, _)| text), expected);
            }
        }

        #[test]
        fn any_changes_at_all_are_applied_or_refused(changes in prop::collection::vec(prop_oneof![0..4u8, any::<u8>()], 0..24)) {
            let mut bytes = Vec::new();
            write_start(&mut bytes, None, &Format::default(), &"aé日".into()).unwrap();
            write_changes(&mut bytes, &changes).unwrap();
            prop_assert!(read_text(&mut &bytes[..]).map_or(true, |(text, _)| text.len() <= 6 + changes.len()));
        }
    }
}
