//! Vim's names for the core's languages.

/// Where the name is not the language's own in lower case.
const NAMES: &[(&str, &str)] = &[
    ("Plain Text", ""),
    ("Bourne Again Shell (bash)", "sh"),
    ("C++", "cpp"),
    ("C#", "cs"),
    ("F#", "fsharp"),
    ("Objective-C", "objc"),
    ("Objective-C++", "objcpp"),
    ("Makefile", "make"),
    ("LaTeX", "tex"),
    ("BibTeX", "bib"),
    ("VimL", "vim"),
    ("reStructuredText", "rst"),
    ("Batch File", "dosbatch"),
    ("INI", "dosini"),
    ("Git Commit", "gitcommit"),
    ("Git Config", "gitconfig"),
    ("Git Rebase Todo", "gitrebase"),
    ("Graphviz (DOT)", "dot"),
    ("JavaScript (Babel)", "javascript"),
    ("Protocol Buffer", "proto"),
    ("Vue Component", "vue"),
];

pub(super) fn file_type(language: &str) -> String {
    let known = NAMES.iter().find(|(name, _)| *name == language).map(|(_, file_type)| file_type.to_string());
    known.unwrap_or_else(|| language.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), ""))
}

impl crate::Vi<'_> {
    /// The 'filetype' that a file with this path and first line would get.
    pub fn file_type_for(&self, path: &str, first_line: &str) -> String {
        file_type(&self.session.client.language_for(path.as_ref(), first_line))
    }
}
