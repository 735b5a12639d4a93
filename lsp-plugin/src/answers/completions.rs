//! What could be typed at a place.

use lsp_types::{CompletionItem, CompletionTextEdit, InsertTextFormat};
use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Matcher, Utf32Str};
use ropewalk_plugin::protocol::{Answer, Completion, Splice};
use ropey::Rope;
use serde_json::Value;

use super::diff::with_ending;
use super::{Result, Scene, decode};
use crate::text::{is_word, line_ending, line_span};

const MOST_ITEMS: usize = 500;

/// Whether the letters of `typed` all come in `word`, in order and in any case.
fn fits(typed: &str, word: &str, matcher: &mut Matcher) -> bool {
    let letters = Atom::new(typed, CaseMatching::Ignore, Normalization::Never, AtomKind::Fuzzy, false);
    letters.score(Utf32Str::new(word, &mut Vec::new()), matcher).is_some()
}

impl Scene {
    pub(crate) fn completions(&self, result: &Value) -> Result<Answer> {
        let (asked, listed) = (self.asked()?, result.as_array().or(result["items"].as_array()));
        let mut all: Vec<CompletionItem> = listed.into_iter().flatten().filter_map(|item| decode(item).ok()).collect();
        all.sort_by_cached_key(|item| item.sort_text.clone().unwrap_or_else(|| item.label.clone()));
        let text = &asked.text;
        let word: usize = text.chars_at(self.offset).reversed().take_while(|&c| is_word(c)).map(char::len_utf8).sum();
        let mut matcher = Matcher::default();
        let items = all.into_iter().filter_map(|item| self.completion(item, text, self.offset - word, &mut matcher));
        let items: Vec<_> = items.take(MOST_ITEMS).collect();
        // A menu has one start, so an item that starts later puts back what lies between.
        let start = items.iter().map(|(start, _)| *start).min().unwrap_or(self.offset - word);
        let widened = items.into_iter().map(|(own, mut item)| {
            item.text.insert_str(0, &text.slice(start..own).to_string());
            item
        });
        Ok(Answer::Completions { rev: asked.revision, start, items: widened.collect() })
    }

    /// With its start. `None` for one that does not fit what has been typed, or cannot be put in.
    fn completion(
        &self,
        item: CompletionItem,
        text: &Rope,
        word_start: usize,
        matcher: &mut Matcher,
    ) -> Option<(usize, Completion)> {
        let (range, new_text) = match item.text_edit {
            Some(CompletionTextEdit::Edit(edit)) => (self.encoding.range(text, edit.range), edit.new_text),
            Some(CompletionTextEdit::InsertAndReplace(edit)) => (self.encoding.range(text, edit.insert), edit.new_text),
            None => (word_start..self.offset, item.insert_text.unwrap_or_else(|| item.label.clone())),
        };
        let line = line_span(text, self.encoding.position(text, self.offset).line as usize);
        let is_snippet = item.insert_text_format == Some(InsertTextFormat::SNIPPET) && new_text.contains('$');
        if is_snippet || !(line.start..=self.offset).contains(&range.start) {
            return None;
        }
        let typed = text.slice(range.start.max(word_start)..self.offset).to_string();
        if !fits(&typed, item.filter_text.as_ref().unwrap_or(&item.label), matcher) {
            return None;
        }
        let mut completion = Completion::default();
        completion.changes = self.splices(text, &item.additional_text_edits.unwrap_or_default()).ok()?;
        completion.changes.extend((range.end > self.offset).then(|| Splice::new(self.offset..range.end, "")));
        completion.changes.sort_by_key(|change| change.start);
        (completion.text, completion.label) = (with_ending(&new_text, line_ending(text)), item.label.trim().into());
        completion.kind = item.kind.map(|kind| format!("{kind:?}").to_lowercase()).unwrap_or_default();
        completion.detail = format!("{:.200}", item.detail.unwrap_or_default().lines().next().unwrap_or_default());
        Some((range.start, completion))
    }
}
