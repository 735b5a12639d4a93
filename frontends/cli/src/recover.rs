//! `ropewalk recover`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use ropewalk_core::{Abandoned, Journals};

use crate::printable;

pub(crate) fn list() -> io::Result<()> {
    let journals = Journals::of_user().abandoned();
    if journals.is_empty() {
        eprintln!("There is no unsaved work to recover.");
    }
    journals.iter().try_for_each(|journal| {
        let what = match (&journal.fault, &journal.file) {
            (Some(fault), _) => format!("(cannot be read: {fault})"),
            (None, Some(file)) => ropewalk_rpc::strays::text_of(file),
            (None, None) => "(unnamed)".into(),
        };
        writeln!(io::stdout(), "{}  {:>12}  {}", printable(&journal.id), age(journal), printable(&what))
    })
}

fn age(journal: &Abandoned) -> String {
    match journal.changed.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

pub(crate) fn print(file: &Path, is_raw: bool) -> io::Result<()> {
    let missing = || io::Error::other(format!("there is no unsaved work to recover for {}", file.display()));
    let journal = Journals::of_user().find(file).ok_or_else(missing)?;
    if is_raw && !io::stdout().is_terminal() {
        return io::stdout().write_all(&journal.bytes().map_err(io::Error::other)?);
    }
    let text = journal.text().map_err(io::Error::other)?;
    let mut out = BufWriter::new(io::stdout().lock());
    if io::stdout().is_terminal() {
        for line in text.to_string().lines() {
            writeln!(out, "{}", line.split('\t').map(printable).collect::<Vec<_>>().join("\t"))?;
        }
    } else {
        write!(out, "{text}")?;
    }
    out.flush()
}
