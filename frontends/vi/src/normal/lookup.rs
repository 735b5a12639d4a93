//! Keys that look up the text at the cursor, or the selected text: `K`, `gf`, and `*` and `#` on a selection.

use ropewalk_script::Keywords;

use super::Command;
use crate::operators::Operator;
use crate::{Error, Opt, Pos, Result, Value, Vi, fail};

/// A file's name is looked for this many bytes to either side of the cursor.
const LONGEST_NAME: usize = 4096;

/// The number after a file's name, as in `main.c:10`, `main.c (10)` or `main.c line 10`.
fn line_number_in(rest: &str) -> Option<usize> {
    let is_separator = |c: char| !c.is_ascii_digit();
    let after = rest.strip_prefix(" line ").or(rest.trim_start().strip_prefix(is_separator)).unwrap_or(rest);
    after.trim_start().split(is_separator).next()?.parse().ok()
}

impl Vi<'_> {
    /// Ends any selection with the cursor at its start, and returns its text.
    pub(super) fn take_selected_text(&self) -> Result<Option<String>> {
        let Some(shape) = self.window().visual.get() else { return Ok(None) };
        let region = self.selected_region(shape, Operator::Yank, None);
        let text = self.text_of_region(&self.lines(), &region)?;
        self.end_visual();
        self.set_cursor(region.start);
        Ok(Some(text.strip_suffix('\n').unwrap_or(&text).into()))
    }

    /// `K`. Unless 'keywordprg' has been set, it asks the language server.
    pub(super) fn look_up_keyword(&self, command: &Command) -> Result<()> {
        let program = self.string(Opt::KeywordPrg);
        if &*program == ":Man" && crate::ex::full_name("Man").is_none() && self.user_commands_from("Man").is_empty() {
            self.end_visual();
            return self.execute("Hover");
        }
        let Some(word) = self.take_selected_text()?.or_else(|| self.word_at_cursor(false)) else {
            fail!("E349: No identifier under cursor");
        };
        if word.contains('\n') {
            return Err(Error::Beep);
        }
        let escaped = |function: &str, more: &[Value]| {
            self.call_function(&function.into(), &[&[word.as_str().into()], more].concat())?.string()
        };
        let count = command.count.map_or(String::new(), |count| format!("{count} "));
        self.execute(&match &*program {
            "" | ":help" => format!("help {}", escaped("fnameescape", &[])?),
            command if command.starts_with(':') => format!("{command} {count}{}", escaped("fnameescape", &[])?),
            program => format!("!{program} {count}{}", escaped("shellescape", &[1_i64.into()])?),
        })
    }

    /// The file's name at or after the cursor in its line, and any line number after that.
    pub(crate) fn file_name_near_cursor(&self) -> Option<(String, Option<usize>)> {
        let lines = self.lines();
        let cursor = self.cursor();
        let first = lines.clamp(Pos::new(cursor.line, cursor.col.saturating_sub(LONGEST_NAME)));
        let text = lines.slice(first..Pos::new(cursor.line, cursor.col + LONGEST_NAME));
        let characters = Keywords::read(&self.string(Opt::IsFname));
        let is_in_name = |c: char| characters.class_of(Some(c)).is_word();
        let inside = cursor.col - first.col + text.get(cursor.col - first.col..)?.find(is_in_name)?;
        let mut rest = &text[text[..inside].trim_end_matches(is_in_name).len()..];
        let mut name = String::new();
        loop {
            let (part, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
            name.push_str(part);
            rest = after;
            // An escaped space and the colon of a URL are parts of the name.
            let Some(joint) = ["\\ ", "://"].into_iter().find(|joint| rest.starts_with(joint)) else { break };
            name.push_str(joint.trim_start_matches('\\'));
            rest = &rest[joint.len()..];
        }
        if name.len() > 2 && name.ends_with(['.', ',', ':', ';', '!']) && !name.ends_with("..") {
            name.pop();
        }
        Some((name, line_number_in(rest)))
    }

    /// `gf` and `gF`.
    pub(super) fn go_to_file(&self, command: &Command) -> Result<()> {
        let end = self.window().selection_ends()[1].pos;
        let (name, line) = match self.take_selected_text()? {
            Some(text) if text.contains('\n') => return Err(Error::Beep),
            Some(text) => {
                let rest: String = self.lines().chars(end).skip(1).take(LONGEST_NAME).collect();
                (text.trim_start().into(), line_number_in(&rest))
            }
            None => self.file_name_near_cursor().ok_or_else(|| Error::new("E446: No file name under cursor"))?,
        };
        let mut found = self.find_in_path(&name, command.times())?;
        let expression = self.string(Opt::IncludeExpr);
        if found.is_none() && !expression.is_empty() {
            let other = self.with_variables(&[("fname", name.as_str().into())], || self.evaluate(&expression))?;
            found = self.find_in_path(&other.string()?, command.times())?;
        }
        let Some(path) = found else { fail!("E447: Can't find file \"{name}\" in path") };
        self.edit_file(&path)?;
        if let Some(line) = line.filter(|_| command.name == "gF") {
            self.set_cursor(self.lines().home(line.saturating_sub(1)));
        }
        Ok(())
    }

    /// `*` and `#` in visual mode.
    pub(super) fn search_selection(&self, command: &Command) -> Result<()> {
        let text = self.take_selected_text()?.filter(|text| !text.is_empty()).ok_or(Error::Beep)?;
        let source = format!("\\V{}", text.replace('\\', "\\\\").replace('\n', "\\n"));
        let search = &self.session.search;
        self.add_to_history('/', &source);
        search.set_pattern(Some(source.into()));
        search.is_backward.set(command.name == "#");
        search.offset.take();
        let next = Command { name: "n".into(), count: command.count, ..Command::default() };
        self.follow(self.mover(&next)?, &next).map(|motion| self.go(motion))
    }
}
