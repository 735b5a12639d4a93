//! The manual, built in for `:help`.

use ropewalk_vi::ex::Page;

macro_rules! pages {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../docs/", $name, ".md"))),)*] };
}

/// Those about vi come first, since `:help` prefers an earlier page.
pub(crate) const PAGES: &[Page] = pages! {
    "vi-keys"
    "vi-insert"
    "ex-commands"
    "vi-display"
    "vi-config"
    "vim-script"
    "lua"
    "extmarks"
    "neovim-uis"
    "projects"
    "review"
    "language-servers"
    "settings"
    "files"
    "history"
    "recovery"
    "terminal-editor"
    "browser"
    "agents"
    "architecture"
    "daemon"
    "frontends"
    "languages"
    "limits"
    "neovim"
    "neovim-reference"
    "performance"
    "plugin-protocol"
    "plugins"
    "scripting"
    "shell"
    "trust"
    "vim"
    "xi-protocol"
};

#[test]
fn every_page_of_the_manual_is_built_in() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(name.strip_suffix(".md").is_none_or(|name| PAGES.iter().any(|page| page.0 == name)), "{name}");
    }
}
