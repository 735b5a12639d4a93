//! Completing the names of files, folders and programs.

use std::path::PathBuf;

use crate::autocommands::Wildcards;
use crate::ex::{path_of, text_of};
use crate::{Opt, Result, Vi};

pub(super) const KINDS: &[&str] = &["file", "dir", "file_in_path", "dir_in_path", "runtime", "shellcmd"];

impl Vi<'_> {
    /// The name of a folder ends with a slash. Names with one of the 'suffixes' come last.
    pub(super) fn files_matching(&self, kind: &str, word: &str, is_filtered: bool) -> Result<Vec<String>> {
        let bases = match kind {
            _ if word.starts_with(['/', '.', '~', '$', '%', '#']) => Vec::new(),
            "file_in_path" => self.folders_of_path(&self.string(Opt::Path))?,
            "dir_in_path" => self.folders_of_path(&self.string(Opt::CdPath))?,
            "runtime" => self.folders_of_path(&self.string(Opt::RunTimePath))?,
            "shellcmd" => std::env::split_paths(&self.expand_environment("$PATH")).collect(),
            _ => Vec::new(),
        };
        let mut found = if bases.is_empty() { self.names_like(None, word)? } else { Vec::new() };
        for base in &bases {
            self.yield_point()?;
            found.extend(self.names_like(Some(base), word)?);
        }
        let is_wanted = self.wild_filter()?;
        found.retain(|name| (!is_filtered || is_wanted(name)) && (!kind.starts_with("dir") || name.ends_with('/')));
        found.sort();
        found.dedup();
        let suffixes = self.items_of(Opt::Suffixes);
        found.sort_by_key(|name| suffixes.iter().any(|suffix| !suffix.is_empty() && name.ends_with(suffix)));
        Ok(found)
    }

    /// Those in `base`, or in the working folder. A plain folder in the word stays as it was typed.
    fn names_like(&self, base: Option<&PathBuf>, word: &str) -> Result<Vec<String>> {
        let base = base.cloned().unwrap_or_default();
        let (folder, start) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
        if let Some((name, rest)) = self.special_name(word)? {
            return self.names_like(
                Some(&base),
                &[&name.replace('\\', "\\\\").replace('%', "\\%").replace('#', "\\#").replace('<', "\\<"), rest]
                    .concat(),
            );
        } else if folder.contains('*') || start.contains("**") {
            let below = if start == "**" { "/*" } else { "*" };
            let paths =
                self.glob(&text_of(&base.join(path_of(&self.expand_environment(&format!("{word}{below}"))))))?;
            let full: Vec<_> = paths.iter().map(|path| self.session.client.resolve(path)).collect();
            let slashes =
                self.off_thread(move || Vec::from_iter(full.iter().map(|it| if it.is_dir() { "/" } else { "" })))?;
            return Ok(paths
                .iter()
                .zip(slashes)
                .map(|(it, slash)| text_of(it.strip_prefix(&base).unwrap_or(it)) + slash)
                .collect());
        }
        // Completing must run nothing, so backticks are plain characters here.
        let path = base
            .join(self.expand_name(&folder.replace("\\`", "`").replace('`', "\\`"))?.unwrap_or_else(|| path_of(".")));
        let ignores_case = self.flag(Opt::WildIgnoreCase) || self.flag(Opt::FileIgnoreCase);
        let plain = start.replace('\\', "");
        let names = if ignores_case || start.contains(['*', '?']) {
            let folded = |text: &str| if ignores_case { text.to_lowercase() } else { text.into() };
            let wildcards = Wildcards::new(&format!("{}*", folded(&plain).replace('[', "\\[")))?;
            let all = self.names_in(&path, if start.starts_with('.') { "." } else { "" })?;
            all.into_iter().filter(|name| wildcards.matches(&folded(name))).collect()
        } else {
            self.names_in(&path, &plain)?
        };
        Ok(names.into_iter().map(|name| [folder, &name].concat()).collect())
    }
}
