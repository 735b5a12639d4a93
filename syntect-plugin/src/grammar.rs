//! Finds the grammar of a language.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ropewalk_plugin::{Error, Result};
use syntect::parsing::{ParseState, SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

const PLAIN_TEXT: &str = "Plain Text";

pub(crate) struct Grammar {
    pub name: String,
    pub set: Rc<SyntaxSet>,
    pub start: ParseState,
}

pub(crate) struct Grammars {
    bundled: LazyCell<Rc<SyntaxSet>>,
    users: HashMap<PathBuf, Rc<SyntaxSet>>,
}

impl Default for Grammars {
    fn default() -> Self {
        Self { bundled: LazyCell::new(|| Rc::new(two_face::syntax::extra_newlines())), users: HashMap::new() }
    }
}

impl Grammars {
    /// `None` for plain text, for which nothing is loaded.
    pub(crate) fn find(&mut self, name: &str, file: Option<&Path>) -> Result<Option<Grammar>> {
        let set = match file {
            None if name == PLAIN_TEXT => return Ok(None),
            None => self.bundled.clone(),
            Some(file) if let Some(set) = self.users.get(file) => set.clone(),
            Some(file) => {
                let failed = |cause| Error::Failed(format!("cannot load {}: {cause}", file.display()));
                let set = Rc::new(self.load(file).map_err(failed)?);
                self.users.entry(file.into()).or_insert(set).clone()
            }
        };
        let start = set.find_syntax_by_name(name).map(ParseState::new);
        Ok(start.map(|start| Grammar { name: name.into(), set, start }))
    }

    /// Linking against the bundled grammars takes a second or so, and is done only for one that refers to another.
    fn load(&self, file: &Path) -> Result<SyntaxSet, Box<dyn std::error::Error>> {
        let (own, refers_to_others) = read(file)?;
        let mut builder = SyntaxSetBuilder::new();
        if refers_to_others {
            builder = SyntaxSet::clone(&self.bundled).into_builder();
            let beside = std::fs::read_dir(file.parent().unwrap_or(file))?.flatten().map(|entry| entry.path());
            let others = beside.filter(|path| path != file && path.extension() == file.extension() && path.is_file());
            others.filter_map(|path| read(&path).ok()).for_each(|(other, _)| builder.add(other));
        }
        builder.add(own);
        Ok(builder.build())
    }
}

fn read(file: &Path) -> Result<(SyntaxDefinition, bool), Box<dyn std::error::Error>> {
    let source = std::fs::read_to_string(file)?;
    let source = source.trim_start_matches('\u{feff}');
    let definition = SyntaxDefinition::load_from_str(source, true, file.file_stem().and_then(|stem| stem.to_str()))?;
    let names_scope = source.match_indices("scope:").any(|(at, _)| !source[at + 6..].starts_with(char::is_whitespace));
    Ok((definition, names_scope || source.contains(".sublime-syntax")))
}
