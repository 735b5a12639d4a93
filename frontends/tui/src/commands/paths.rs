//! Paths, as the user types and reads them.

use std::path::{Path, PathBuf};

use ropewalk_rpc::strays::{path_of, text_of};

use crate::app::App;
use crate::end::Flow;

fn expanded(typed: &str) -> PathBuf {
    typed.strip_prefix("~/").zip(std::env::home_dir()).map_or(path_of(typed), |(rest, home)| home.join(path_of(rest)))
}

/// From the working folder, if it lies in that.
pub(super) fn shortened(path: &str) -> String {
    let whole = path_of(path);
    std::env::current_dir().ok().and_then(|here| whole.strip_prefix(here).ok()).map_or(path.into(), text_of)
}

/// As much as all the names that start so have in common.
fn complete_path(typed: &str) -> Option<String> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let names = Path::new(".").join(expanded(folder)).read_dir().ok()?.flatten().filter_map(|entry| {
        let name = Some(text_of(entry.file_name().as_ref())).filter(|name| name.starts_with(start))?;
        Some(if entry.path().is_dir() { name + "/" } else { name })
    });
    let common = |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    names.reduce(common).map(|name| format!("{folder}{name}"))
}

impl App {
    pub(super) fn ask_path(&mut self, label: &str) -> Flow<Option<String>> {
        let typed = self.prompt_completing(label, complete_path)?.filter(|typed| !typed.is_empty());
        Ok(typed.map(|typed| text_of(&expanded(&typed))))
    }
}
