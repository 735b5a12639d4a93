//! Replaces an exact string.

use std::path::Path;

use crate::document::LARGEST;
use crate::error::invalid;
use crate::transaction::{Target, commit};
use crate::{Daemon, Error, Folders, Outcome, Result, excerpt};

/// An error for a string that is in several places shows this many of them.
const MOST_SHOWN: usize = 5;

/// Replaces the one place that has `old`, or with `all`, every one. An empty `old` fills a new or empty file.
/// Returns how many places there were.
pub fn replace(
    daemon: &mut Daemon,
    folders: &Folders,
    path: &Path,
    (old, new): (&str, &str),
    all: bool,
) -> Result<(usize, Vec<Outcome>)> {
    let mut target = Target::open(daemon, folders, folders.resolve(path)?)?;
    let (name, text) = (folders.name(&target.path), &target.document.text);
    if old.is_empty() && !text.is_empty() {
        invalid!("{name} has text already, so the string to replace must not be empty");
    } else if !old.is_empty() && !target.existed {
        invalid!("{name} does not exist");
    }
    // Strings are usually written with LF alone, whatever the file has.
    let is_crlf = target.format.line_ending == "\r\n" && !old.contains('\r') && !new.contains('\r');
    let with_crlf = (old.replace('\n', "\r\n"), new.replace('\n', "\r\n"));
    let (old, new) = if is_crlf && text.contains(&with_crlf.0) { (&*with_crlf.0, &*with_crlf.1) } else { (old, new) };
    let Some(first) = text.find(old) else {
        let message = format!("{name} does not have that string");
        return Err(Error::Misfit { message, excerpt: excerpt::most_like(text, old, 0) });
    };
    // A second place may overlap the first.
    if !all && !old.is_empty() && text[text.ceil_char_boundary(first + 1)..].contains(old) {
        let show = |(offset, _)| excerpt::around(text, text[..offset].matches('\n').count(), 1);
        let places: Vec<_> = text.match_indices(old).take(MOST_SHOWN).map(show).collect();
        let message = format!("{name} has that string in {} places", text.matches(old).count().max(2));
        return Err(Error::Misfit { message, excerpt: places.join("…\n") });
    }
    let count = text.matches(old).count();
    if count.saturating_mul(new.len()) > LARGEST {
        invalid!("the new text is over the limit of {} MiB", LARGEST >> 20);
    }
    target.text = Some(text.replace(old, new));
    Ok((count, commit(daemon, folders, vec![target])?))
}
