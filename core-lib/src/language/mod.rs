//! Which language a buffer is in.
//!
//! Loading the bundled grammars takes longer than the whole start of the core, so what the core needs to know of each
//! is in `table.txt`, a line for each, with fields between bars:
//!
//! 1. the name, which is the grammar's;
//! 2. file names and extensions;
//! 3. interpreters that a `#!` line may name, and (with punctuation in them) ways for the first line to start;
//! 4. how a comment opens, and how it closes if not at the end of the line.

mod added;
pub(crate) mod indentation;

use std::path::Path;
use std::sync::Arc;

use added::Added;

use crate::config::Table;
use crate::error::{Error, Result};
use crate::text::Text;

const TABLE: &str = include_str!("table.txt");

/// How many are taken off a name that says nothing, one after the other.
const MOST_SUFFIXES: usize = 3;

/// Their tools insist on tabs.
const INDENTED_WITH_TABS: [&str; 4] = ["Go", "Gomod", "Makefile", "Tab Separated Values"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Language {
    /// A line of the table.
    Bundled(&'static str),
    Added(Arc<Added>),
}

impl Default for Language {
    fn default() -> Self {
        Self::Bundled(TABLE.lines().next().unwrap_or_default())
    }
}

/// The languages that one client knows: those that the user added, which come first, and the bundled ones.
#[derive(Debug, Default)]
pub(crate) struct Languages(Vec<Arc<Added>>);

impl Languages {
    /// Reads a `.sublime-syntax` file.
    pub(crate) fn add(&mut self, path: &Path) -> Result<()> {
        self.0.push(Arc::new(Added::read(path).map_err(Error::file("read", path))?));
        Ok(())
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Language> {
        let is_replaced = |bundled: &Language| self.0.iter().any(|added| added.name == bundled.name());
        let bundled = TABLE.lines().map(Language::Bundled).filter(move |bundled| !is_replaced(bundled));
        self.0.iter().cloned().map(Language::Added).chain(bundled)
    }

    pub(crate) fn named(&self, name: &str) -> Result<Language> {
        let exact = self.all().find(|language| language.name().eq_ignore_ascii_case(name));
        exact
            .or_else(|| self.all().find(|language| language.answers_to(name)))
            .ok_or_else(|| Error::unknown("language", name))
    }

    /// By the file's name, then its first line, then its name without such a suffix as `.local` or `~`.
    pub(crate) fn detect(&self, path: Option<&Path>, text: &Text) -> Language {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let mut stems = name.rmatch_indices(['.', '~']).take(MOST_SUFFIXES).map(|(at, _)| &name[..at]);
        (self.by_name(&name).or_else(|| self.by_first_line(text.slice_from(0, 200).lines().next()?)))
            .or_else(|| stems.find_map(|stem| self.by_name(stem)))
            .unwrap_or_default()
    }

    /// By the whole name, then its extensions from the longest.
    fn by_name(&self, name: &str) -> Option<Language> {
        let extensions = name.match_indices('.').map(|(dot, _)| &name[dot + 1..]);
        // A file named `c` or `go` is more likely a script than source in that language.
        let whole = Some(name).filter(|name| name.len() > 4 || name.contains('.'));
        let by_name = |part: &str| {
            // One search of the table spares most names that are in no line the splitting of each.
            let may_be_known = !self.0.is_empty() || TABLE.contains(part);
            self.all().take_while(|_| may_be_known).find(|language| language.files().any(|known| known == part))
        };
        whole.into_iter().chain(extensions).find_map(|part| by_name(part).or_else(|| by_name(&part.to_lowercase())))
    }

    fn by_first_line(&self, line: &str) -> Option<Language> {
        let mut programs = line
            .strip_prefix("#!")
            .into_iter()
            .flat_map(str::split_whitespace)
            .flat_map(|word| word.rsplit('/').next());
        let program = programs.find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='));
        let program = program.map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'));
        let fits = |sign: &str| match sign.contains(|c: char| c.is_ascii_punctuation()) {
            true => line.get(..sign.len()).is_some_and(|start| start.eq_ignore_ascii_case(sign)),
            false => !sign.is_empty() && program == Some(sign),
        };
        self.all().find(|language| match language {
            Language::Bundled(_) => language.field(2).split(", ").any(fits),
            Language::Added(added) => added.fits_first_line(line),
        })
    }
}

impl Language {
    fn field(&self, index: usize) -> &str {
        match self {
            Self::Bundled(line) => line.split('|').nth(index).unwrap_or_default().trim(),
            Self::Added(added) => [&added.name, &added.files].get(index).map_or("", |field| field),
        }
    }

    pub(crate) fn name(&self) -> &str {
        self.field(0)
    }

    fn files(&self) -> impl Iterator<Item = &str> {
        self.field(1).split_ascii_whitespace()
    }

    pub(crate) fn syntax_file(&self) -> Option<&Path> {
        match self {
            Self::Bundled(_) => None,
            Self::Added(added) => Some(&added.path),
        }
    }

    /// Whether `name` is its name in any case, or one of its extensions.
    pub(crate) fn answers_to(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name) || self.files().any(|known| known == name)
    }

    pub(crate) fn settings(&self) -> Table {
        let tabs = INDENTED_WITH_TABS.contains(&self.name());
        let tabs = tabs.then(|| [("translate_tabs_to_spaces".into(), false.into()), ("indent_size".into(), 0.into())]);
        let comment = Some(self.field(3)).filter(|tokens| !tokens.is_empty());
        tabs.into_iter().flatten().chain(comment.map(|tokens| ("comment".into(), tokens.into()))).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_table_lists_the_bundled_grammars() {
        let grammars = two_face::syntax::extra_newlines();
        let bundled = grammars.syntaxes().iter().filter(|grammar| !grammar.hidden).map(|grammar| grammar.name.clone());
        assert_eq!(
            Languages::default().all().map(|language| language.name().into()).collect::<BTreeSet<_>>(),
            bundled.collect()
        );
    }

    #[test]
    fn goes_by_name_then_extension_then_first_line() {
        for (name, first_line, expected) in [
            ("CMakeLists.txt", "", "CMake"),
            ("notes.txt", "#!/bin/sh", "Plain Text"),
            ("a.b/MAIN.RS", "", "Rust"),
            ("config.h.in", "", "CMake C Header"),
            ("go", "#!/usr/bin/env -S python3.12 -u", "Python"),
            ("page", "<!DOCTYPE html>", "HTML"),
            ("Makefile.local", "", "Makefile"),
            ("config.yaml.example", "", "YAML"),
            ("main.py.dist.saved", "", "Python"),
            ("main.c~", "", "C"),
            ("go.notes", "", "Plain Text"),
            ("story", "shall we", "Plain Text"),
        ] {
            assert_eq!(
                Languages::default().detect(Some(Path::new(name)), &first_line.into()).name(),
                expected,
                "{name}"
            );
        }
    }
}
