//! Finds the place in the manual that a topic of `:help` is about. The manual has no tags: it is searched for the
//! ways in which its pages write a command, a key, an option or a function.

use crate::Opt;
use crate::ex::full_name;

/// A page of the manual: the name of its file without `.md`, and its text.
pub type Page = (&'static str, &'static str);

/// It names everything and explains nothing, so any other page is better.
const REFERENCE: &str = "neovim-reference";
/// Sections that name things without being about them.
const ASIDES: [&str; 2] = ["Limits", "Long commands"];

/// How well a line fits a topic. The first is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Heading,
    /// In the first cell of a table's row, or at the start of a paragraph.
    Subject,
    Mention,
    InReference,
    Aside,
    PartOfHeading,
    Word,
}

/// The index of a page, and of a line in it. Among equal places the earlier page wins.
pub(super) fn find(pages: &[Page], topic: &str) -> Option<(usize, usize)> {
    let (name, anchor) = topic.split_once('#').unwrap_or((topic, ""));
    if let Some(page) = pages.iter().position(|(page, _)| *page == name.trim_end_matches(".md")) {
        let line = pages[page].1.lines().position(|line| heading(line).is_some_and(|it| anchor_of(it) == anchor));
        return Some((page, line.unwrap_or(0)));
    }
    find_spelled(pages, topic).or_else(|| find_spelled(pages, broader(topic)?))
}

/// What to look up for a topic that the manual does not name.
fn broader(topic: &str) -> Option<&str> {
    match topic {
        _ if topic.starts_with('/') || topic.starts_with("pattern") => Some("patterns"),
        _ if topic.starts_with("autocmd") || topic == "events" => Some("autocommands"),
        _ if topic.contains("CTRL-") => Some(topic.rsplit_once('_')?.0),
        _ if topic.starts_with("vim.") => Some(topic.rsplit_once('.')?.0),
        _ => Some(topic.split_once('-')?.0),
    }
}

fn find_spelled(pages: &[Page], topic: &str) -> Option<(usize, usize)> {
    let (preferred, topic) = page_for_mode(topic);
    let spellings = spellings(topic);
    let places = pages.iter().enumerate().flat_map(|(page, (name, text))| {
        let spellings = &spellings;
        let mut section = "";
        let place = move |(line, text)| {
            section = heading(text).unwrap_or(section);
            let fit = match *name {
                REFERENCE => is_listed(section, text, spellings).then_some(Fit::InReference)?,
                _ if ASIDES.contains(&section) && heading(text).is_none() => {
                    fit(text, topic, spellings)?.max(Fit::Aside)
                }
                _ => fit(text, topic, spellings)?,
            };
            Some((fit, page, line))
        };
        text.lines().enumerate().filter_map(place)
    });
    let best = places.min_by_key(|&(fit, page, line)| {
        let is_preferred = fit <= Fit::Mention && pages[page].0 == preferred;
        (fit != Fit::Heading, !is_preferred, fit, page, line)
    });
    best.map(|(_, page, line)| (page, line))
}

/// The page to look in first, and the topic without a prefix such as the `i_` of `i_CTRL-N`.
fn page_for_mode(topic: &str) -> (&'static str, &str) {
    match topic.split_at_checked(2) {
        Some(("i_", key)) => ("vi-insert", key),
        Some(("c_", key)) => ("ex-commands", key),
        Some(("v_" | "o_", key)) => ("vi-keys", key),
        _ if topic.starts_with(':') && topic.len() > 1 => ("", topic),
        _ if topic.starts_with('\'') && topic.len() > 2 || topic.ends_with("()") => ("", topic),
        _ => ("vi-keys", topic),
    }
}

/// What the topic may look like in the manual.
fn spellings(topic: &str) -> Vec<String> {
    let key = |part: &str| match part.get(..5).filter(|start| start.eq_ignore_ascii_case("CTRL-")) {
        Some(_) => format!("<C-{}>", part[5..].to_lowercase()),
        None => part.into(),
    };
    let is_chord = topic.to_uppercase().contains("CTRL-");
    let mut all = vec![if is_chord { topic.split('_').map(key).collect() } else { topic.into() }];
    let bare = topic.trim_start_matches(':').trim_matches('\'').trim_end_matches("()");
    let is_word = bare == topic && topic.len() > 2;
    if is_word || topic.starts_with('\'') {
        all.extend(Opt::named(bare).map(|option| format!("'{}'", option.declaration().name)));
    }
    if is_word || topic.starts_with(':') {
        all.extend(full_name(bare).filter(|name| !is_word || *name == bare).map(|name| format!(":{name}")));
        all.push(format!(":{bare}"));
    }
    if is_word {
        all.push(format!("{bare}()"));
    }
    all
}

/// Whether a line of the reference names the topic. A command, a function and an option may have one name.
fn is_listed(section: &str, line: &str, spellings: &[String]) -> bool {
    spellings.iter().any(|spelling| {
        let name = spelling.trim_start_matches(':').trim_matches('\'').trim_end_matches("()");
        let fits_section = match spelling {
            _ if spelling.starts_with(':') => section == "Ex commands",
            _ if spelling.starts_with('\'') => section.starts_with("Options"),
            _ if spelling.ends_with("()") => section != "Ex commands" && !section.starts_with("Options"),
            _ => true,
        };
        let has = |name| code_spans(line).any(|span| starts_with_whole(span, name));
        // A row of the section on Lua is a table and its members.
        let is_member = name.rsplit_once('.').is_some_and(|(table, member)| has(table) && has(member));
        fits_section && (has(name) || is_member)
    })
}

fn fit(line: &str, topic: &str, spellings: &[String]) -> Option<Fit> {
    let has_spelling = |text: &str| {
        spellings.iter().any(|spelling| match spelling.strip_suffix("()") {
            _ if spelling.len() > 2 && spelling.ends_with('\'') => text.contains(spelling),
            Some(function) => code_spans(text).any(|span| span.starts_with(&format!("{function}("))),
            None => code_spans(text).any(|span| starts_with_whole(span, spelling)),
        })
    };
    let words = topic.replace('-', " ").to_lowercase();
    let has_words = |text: &str| words.len() > 2 && text.to_lowercase().contains(&words);
    match heading(line) {
        Some(title) if title.to_lowercase().trim_end_matches('s') == words.trim_end_matches('s') => Some(Fit::Heading),
        Some(title) if has_spelling(title) => Some(Fit::Heading),
        Some(title) if has_words(title) => Some(Fit::PartOfHeading),
        _ if has_spelling(subject(line)) => Some(Fit::Subject),
        _ if has_spelling(line) => Some(Fit::Mention),
        _ => has_words(line).then_some(Fit::Word),
    }
}

/// Whether a span of code is the name, alone or with arguments.
fn starts_with_whole(span: &str, name: &str) -> bool {
    let is_command = name.len() > 1 && name.starts_with(':');
    match span.strip_prefix(name) {
        Some("") => true,
        Some(rest) if is_command => rest.starts_with([' ', '[', '!', '/']),
        Some(_) if name.starts_with('<') => true,
        Some(rest) => name.len() > 2 && rest.starts_with(['(', ' ']),
        None => false,
    }
}

fn subject(line: &str) -> &str {
    match line.strip_prefix("| ") {
        Some(cells) => cells.split(" | ").next().unwrap_or_default(),
        None => line.split(' ').next().unwrap_or_default(),
    }
}

fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    // A span that holds a backtick is fenced by two, and would put the rest out of step.
    text.split("``").step_by(2).flat_map(|part| part.split('`').skip(1).step_by(2))
}

pub(super) fn heading(line: &str) -> Option<&str> {
    line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ')
}

/// What a link calls a heading.
fn anchor_of(title: &str) -> String {
    let kept = title.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGES: &[Page] = &[
        (
            "neovim-reference",
            "## Ex commands\n`abs` `sort`\n## Functions\n`abs` `nvim_input(keys)`\n## Options\n`tabstop` `wrap`\n| `vim.fs` | `find` |",
        ),
        (
            "vi-keys",
            "# Vi keys\nSee `:delete` and 'wrap'.\n| Marks | `` ` `` `g;` `<C-w>` |\n## Long commands\n`:sort` waits\n",
        ),
        ("vi-insert", "# Insert mode\n| `<C-w>` | Erases |\n## Folds\n| `:delete [x]` | As `len(list)` says |\n"),
    ];

    #[test]
    fn a_topic_leads_to_the_line_that_says_most_about_it() {
        for (topic, place) in [
            ("vi-insert", (2, 0)),
            ("vi-keys.md#long-commands", (1, 3)),
            ("fold", (2, 2)),
            ("long", (1, 3)),
            (":d", (2, 3)),
            ("delete", (1, 1)),
            ("'wrap'", (1, 1)),
            ("'ts'", (0, 5)),
            ("len()", (2, 3)),
            ("abs()", (0, 3)),
            ("nvim_input", (0, 3)),
            (":sort", (0, 1)),
            ("vim.fs.find", (0, 6)),
            ("CTRL-W_=", (1, 2)),
            ("fold-marker", (2, 2)),
            ("g;", (1, 2)),
            ("CTRL-W", (1, 2)),
            ("i_CTRL-W", (2, 1)),
        ] {
            assert_eq!(find(PAGES, topic), Some(place), "{topic}");
        }
        assert_eq!(find(PAGES, "nonsense"), None);
    }
}
