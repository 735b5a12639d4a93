//! A language that the user added as a `.sublime-syntax` file.

use std::io;
use std::path::{Path, PathBuf};

use syntect::parsing::{Regex, SyntaxDefinition};

use crate::files::load::read_small;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Added {
    pub name: String,
    /// With spaces between them.
    pub files: String,
    pub path: PathBuf,
    first_line: Option<Regex>,
}

impl Added {
    /// Reads all but the contexts. Those take long to check and may be at fault, so they are left to the plugin.
    pub(super) fn read(path: &Path) -> io::Result<Self> {
        let (source, mut in_contexts) = (read_small(path)?, false);
        let header = source.split_inclusive('\n').filter(|line| {
            if line.starts_with(char::is_alphabetic) {
                in_contexts = line.starts_with("contexts:");
            }
            !in_contexts
        });
        let header: String = header.chain(["\ncontexts: {main: []}"]).collect();
        let stem = path.file_stem().and_then(|stem| stem.to_str());
        let syntax = SyntaxDefinition::load_from_str(&header, true, stem).map_err(io::Error::other)?;
        if let Some(fault) = syntax.first_line_match.as_deref().and_then(Regex::try_compile) {
            return Err(io::Error::other(format!("first_line_match: {fault}")));
        }
        let (files, first_line) = (syntax.file_extensions.join(" "), syntax.first_line_match.map(Regex::new));
        Ok(Self { name: syntax.name, files, path: path.into(), first_line })
    }

    pub(super) fn fits_first_line(&self, line: &str) -> bool {
        self.first_line.as_ref().is_some_and(|sign| sign.is_match(line))
    }
}
