//! What opens and closes a level of indentation in each language. It goes by tokens, and parses nothing.

use super::Language;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token {
    Open,
    Close,
}

/// Lists of words have spaces between them.
#[derive(Debug, Default)]
pub(crate) struct Rules {
    /// Indentation is part of the meaning, so the right amount cannot be worked out: only the most that is allowed.
    pub is_significant: bool,
    /// Words that end their block, in a language where indentation is significant.
    leaving: &'static str,
    /// Words that open a level at the start of a line, and words that do so anywhere.
    leading: &'static str,
    opening: &'static str,
    /// Words that close one level and open the next.
    middle: &'static str,
    closing: &'static str,
    /// The middle words start labels, which end in a colon.
    has_labels: bool,
    /// A line that starts with `#` is for a preprocessor.
    has_directives: bool,
    has_tags: bool,
    /// A single quote starts a string, and is not only for characters, lifetimes and the like.
    has_quoted_strings: bool,
    /// Within these nothing counts, and they may span lines.
    block: (&'static str, &'static str),
}

const PROSE: &str = "Plain Text, Markdown, MultiMarkdown, reStructuredText, AsciiDoc (Asciidoctor), MediaWiki, Textile, \
    orgmode, Diff, Email, Git Commit, Git Log, Git Rebase Todo, Makefile, Todo.txt, log, syslog, VimHelp, Manpage";
const VOID_TAGS: &str = "area base br col embed hr img input link meta source track wbr";

fn has(list: &str, word: &str) -> bool {
    !word.is_empty() && list.split(' ').any(|known| known == word)
}

fn first_word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

impl Rules {
    /// `None` for prose and data, where a line is indented like the one before.
    pub(crate) fn of(language: &Language) -> Option<Self> {
        let script = Self { has_quoted_strings: true, ..Self::default() };
        let words = |leading, opening, middle, closing| Self { leading, opening, middle, closing, ..script };
        Some(match language.name() {
            name if PROSE.split(", ").any(|prose| prose == name) || name.ends_with("Separated Values") => return None,
            "Python" | "Vyper" | "GDScript (Godot Engine)" | "Nim" => Self {
                is_significant: true,
                leaving: "return pass break continue raise",
                middle: "else elif except finally",
                block: ("\"\"\"", "\"\"\""),
                ..script
            },
            "YAML" | "Salt State (SLS)" | "Haskell" | "Elm" | "F#" | "PureScript" | "Idris" | "CoffeeScript"
            | "Sass" => Self { is_significant: true, ..Self::default() },
            "Ruby" | "Ruby on Rails" | "Crystal" => words(
                "def class module if unless while until for case begin",
                "do",
                "else elsif when rescue ensure",
                "end",
            ),
            "C" | "C++" | "Objective-C" | "Objective-C++" => Self::of_c(),
            "Go" => Self { middle: "case default", has_labels: true, ..Self::brackets() },
            "Lua" => words("", "function then do repeat", "else", "end until elseif"),
            "Bourne Again Shell (bash)" => words("case", "then do", "else", "fi done esac elif"),
            "Fish" => words("if while for function switch begin", "", "else case", "end"),
            "Elixir" => words("", "do fn", "else rescue catch after", "end"),
            "Julia" => words(
                "function if for while struct module try let macro",
                "do begin",
                "else elseif catch finally",
                "end",
            ),
            "VimL" => words(
                "if for while function try",
                "",
                "else elseif catch finally",
                "endif endfor endwhile endfunction endtry",
            ),
            name if name.starts_with("HTML") || has("XML Svelte", name) || name == "Vue Component" => {
                Self { has_tags: true, block: ("<!--", "-->"), ..Self::default() }
            }
            name if name.contains("Script") || has("PHP Dart CSS SCSS Less Groovy Perl R SQL TOML", name) => {
                Self { block: ("/*", "*/"), ..script }
            }
            _ => Self::brackets(),
        })
    }

    /// Those of most languages.
    fn brackets() -> Self {
        Self { block: ("/*", "*/"), ..Self::default() }
    }

    pub(crate) fn of_c() -> Self {
        Self { has_directives: true, ..Self::brackets() }
    }

    /// Whether the content is like C's `#include`, which is not indented and has no bearing on the next line.
    pub(crate) fn is_directive(&self, content: &str) -> bool {
        self.has_directives && content.starts_with('#')
    }

    /// Whether the content starts like Go's `case`, which lines up with its `switch`.
    pub(crate) fn is_label(&self, content: &str) -> bool {
        self.has_labels && has(self.middle, first_word(content))
    }

    /// Whether a line with this content belongs one level further out than the line before.
    pub(crate) fn starts_closed(&self, content: &str) -> bool {
        content.starts_with([')', ']', '}'])
            || self.has_tags && content.starts_with("</")
            || has(self.closing, first_word(content))
            || has(self.middle, first_word(content))
    }

    /// Whether the content starts like Python's `else`, which closes a level that no token opened.
    pub(crate) fn is_significant_word(&self, content: &str) -> bool {
        self.is_significant && has(self.middle, first_word(content))
    }

    pub(crate) fn leaves_block(&self, content: &str) -> bool {
        has(self.leaving, first_word(content))
    }

    /// Calls `found` for each token of a line, and returns the line up to any comment at its end. `in_block` says
    /// whether a block comment is open, before and after.
    pub(crate) fn scan<'a>(
        &self,
        line: &'a str,
        comment: &str,
        in_block: &mut bool,
        mut found: impl FnMut(Token),
    ) -> &'a str {
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            let (before, word) = (&line[..line.len() - rest.len()], first_word(rest));
            let len = match first {
                _ if *in_block => {
                    let end = rest.find(self.block.1);
                    *in_block = end.is_none();
                    end.map_or(rest.len(), |end| end + self.block.1.len())
                }
                _ if !self.block.0.is_empty() && rest.starts_with(self.block.0) => {
                    *in_block = true;
                    self.block.0.len()
                }
                _ if !comment.is_empty() && rest.starts_with(comment) && !before.ends_with(['$', '{']) => {
                    return before.trim_end();
                }
                '"' | '`' if !self.has_tags => quoted_len(rest),
                '\'' if self.has_quoted_strings || rest[1..].starts_with('\\') || rest.chars().nth(2) == Some('\'') => {
                    quoted_len(rest)
                }
                '<' if self.has_tags => tag_token(rest).into_iter().map(&mut found).count().max(1),
                '(' | '[' | '{' | ')' | ']' | '}' => {
                    found(if "([{".contains(first) { Token::Open } else { Token::Close });
                    1
                }
                _ if word.is_empty() => first.len_utf8(),
                _ => {
                    let is_name = self.is_significant
                        || before.ends_with(['.', ':', '$', '-'])
                        || rest[word.len()..].starts_with(':') && !self.has_labels;
                    if !is_name {
                        self.word_tokens(word, before.is_empty(), &mut found);
                    }
                    word.len()
                }
            };
            rest = &rest[len..];
        }
        line.trim_end()
    }

    fn word_tokens(&self, word: &str, starts_line: bool, mut found: impl FnMut(Token)) {
        let is_middle = starts_line && has(self.middle, word);
        if is_middle || has(self.closing, word) {
            found(Token::Close);
        }
        if is_middle || has(self.opening, word) || starts_line && has(self.leading, word) {
            found(Token::Open);
        }
    }
}

/// The length of the string that `text` starts with, or of its quote alone if it does not end in the line.
fn quoted_len(text: &str) -> usize {
    let (quote, mut is_escaped) = (text.as_bytes()[0], false);
    let ends = |&byte: &u8| {
        let was_escaped = is_escaped;
        is_escaped = byte == b'\\' && !was_escaped;
        byte == quote && !was_escaped
    };
    text.as_bytes()[1..].iter().position(ends).map_or(1, |end| end + 2)
}

fn tag_token(text: &str) -> Option<Token> {
    let name = first_word(&text[1..]);
    let closes_itself = text.split_once('>').is_some_and(|(tag, _)| tag.ends_with('/')) || has(VOID_TAGS, name);
    if text.starts_with("</") {
        Some(Token::Close)
    } else {
        (!name.is_empty() && !closes_itself).then_some(Token::Open)
    }
}
