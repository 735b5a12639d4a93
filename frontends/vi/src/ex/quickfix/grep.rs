//! `:grep`, which is the core's search of a project until 'grepprg' names a program.

use ropewalk_core::Query;
use ropewalk_core::direct::{ListSource, ProjectQuery};

use super::{Entry, MOST_ENTRIES, loading, make, vimgrep};
use crate::ex::open_list::OpenList;
use crate::ex::{BLANKS, Call, path_of};
use crate::messages::Kind;
use crate::{Error, Opt, Result, Vi, fail};

/// So many matches are read from the core between two turns of other clients.
const PAGE: usize = 2000;

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let program = vi.string(Opt::GrepPrg);
    if &*program == "internal" {
        return vimgrep::run(vi, call);
    } else if program != Opt::GrepPrg.default_value().string()? {
        return make::run(vi, call, Opt::GrepPrg, Opt::GrepFormat);
    }
    let query = query_of(vi, split(vi, call.argument)?)?;
    let (pattern, mut shortfall) = (query.query.text.clone(), None);
    let found = loading::load(vi, call, !call.bang, |_| {
        let (list, mut entries, mut first) = (OpenList::new(vi, ListSource::Search(query))?, Vec::new(), 0);
        loop {
            let page = list.read(vi, first, PAGE, true)?;
            first += PAGE;
            for entry in page.items.into_iter().map(Entry::from) {
                // A line is listed once, at its first match.
                if entries.last().is_none_or(|last: &Entry| last.line != entry.line || last.path != entry.path) {
                    entries.push(entry);
                }
            }
            if entries.len() > MOST_ENTRIES || first >= page.total {
                let is_cut = page.is_cut || entries.len() > MOST_ENTRIES;
                entries.truncate(MOST_ENTRIES);
                shortfall = is_cut.then(|| vimgrep::cut_short(entries.len())).or(page.message);
                return Ok(entries);
            }
            vi.give_way();
        }
    })?;
    match shortfall {
        Some(message) => vi.say(Kind::Warning, &message),
        None if found == 0 => vi.say(Kind::Warning, &format!("No match: {pattern}")),
        None => {}
    }
    Ok(())
}

/// One argument, without its quotes.
#[derive(Default)]
struct Word {
    text: String,
    /// It was written with a `-` in front. What `<cword>` or `%` gives is never a flag.
    is_flag: bool,
    /// It has a wildcard outside quotes.
    is_wild: bool,
}

/// Splits at blanks, and takes quotes and backslashes as a shell does. `%` and `#` are special only outside quotes.
fn split(vi: &Vi, mut text: &str) -> Result<Vec<Word>> {
    let mut words = Vec::new();
    while !text.is_empty() {
        let (mut word, mut quote) = (Word { is_flag: text.starts_with('-'), ..Word::default() }, None);
        while let Some(c) = text.chars().next().filter(|c| quote.is_some() || !BLANKS.contains(c)) {
            if (quote.is_none() || c == '<')
                && let Some((name, rest)) = vi.special_name(text)?
            {
                word.text += &name;
                text = rest;
                continue;
            }
            text = &text[c.len_utf8()..];
            let is_escaped = |next: &char| quote.is_none() || quote == Some('"') && "\"\\$`".contains(*next);
            match (c, text.chars().next().filter(is_escaped)) {
                ('\\', Some(next)) => {
                    word.text.push(next);
                    text = &text[next.len_utf8()..];
                }
                ('"' | '\'', _) if quote.is_none_or(|open| open == c) => quote = quote.xor(Some(c)),
                _ => {
                    word.is_wild |= quote.is_none() && "*?[".contains(c);
                    word.text.push(c);
                }
            }
        }
        if let Some(quote) = quote {
            fail!("E114: Missing quote: {quote}");
        }
        words.push(word);
        text = text.trim_start_matches(BLANKS);
    }
    Ok(words)
}

fn query_of(vi: &Vi, words: Vec<Word>) -> Result<ProjectQuery> {
    let mut project = ProjectQuery { query: Query::new(String::new()), ..ProjectQuery::default() };
    (project.query.case_sensitive, project.query.regex) = (true, true);
    let (mut words, mut operands) = (words.into_iter(), Vec::new());
    let missing = |what: &str| Error::new(format!("E471: Argument required: {what}"));
    while let Some(word) = words.next() {
        let mut glob = |attached: &str| match attached {
            "" => words.next().map(|word| word.text).ok_or_else(|| missing("a glob")),
            _ => Ok(attached.into()),
        };
        match word.text.as_str() {
            _ if !word.is_flag || word.text == "-" => operands.push(word),
            "--" => operands.extend(words.by_ref()),
            "--hidden" => project.has_hidden = true,
            "--ignore-case" => project.query.case_sensitive = false,
            "--word-regexp" => project.query.whole_words = true,
            "--fixed-strings" => project.query.regex = false,
            "--glob" => project.globs.push(glob("")?),
            long if let Some(attached) = long.strip_prefix("--glob=") => project.globs.push(glob(attached)?),
            short => {
                let (letters, attached) =
                    short[1..].split_once('g').map_or((&short[1..], None), |it| (it.0, Some(it.1)));
                for letter in letters.chars() {
                    match letter {
                        'i' => project.query.case_sensitive = false,
                        'w' => project.query.whole_words = true,
                        'F' => project.query.regex = false,
                        // These ask grep for what this search always does.
                        'r' | 'R' | 'n' | 'H' | 'I' | 'E' => {}
                        _ => fail!("E475: Invalid argument: {short} (set 'grepprg' to run another program)"),
                    }
                }
                project.globs.extend(attached.map(glob).transpose()?);
            }
        }
    }
    let mut operands = operands.into_iter();
    project.query.text = operands.next().ok_or_else(|| missing("a pattern"))?.text;
    for word in operands {
        let matches = if word.is_wild { vi.glob(&word.text)? } else { Vec::new() };
        let name = if word.text.starts_with("~/") { vi.expand_environment(&word.text) } else { word.text };
        let paths = if matches.is_empty() { vec![path_of(&name)] } else { matches };
        project.paths.extend(paths.iter().map(|path| vi.session.client.resolve(path)));
    }
    Ok(project)
}
