//! What could be typed at a place.

use lsp_types::{CompletionItem, CompletionTextEdit, InsertTextFormat};
use nucleo_matcher::pattern::{Atom, AtomKind, CaseMatching, Normalization};
use nucleo_matcher::{Matcher, Utf32Str};
use ropewalk_plugin::protocol::{Answer, Completion, Splice};
use ropey::Rope;
use serde_json::Value;

use super::diff::with_ending;
use super::{Result, Scene, decode, snippet};
use crate::text::{is_word, line_ending, line_span};

const MOST_ITEMS: usize = 500;

/// Whether the letters of `typed` all come in `word`, in order and in any case.
fn fits(typed: &str, word: &str, matcher: &mut Matcher) -> bool {
    let letters = Atom::new(typed, CaseMatching::Ignore, Normalization::Never, AtomKind::Fuzzy, false);
    letters.score(Utf32Str::new(word, &mut Vec::new()), matcher).is_some()
}

pub(crate) fn listed_items(result: &Value) -> &[Value] {
    result.as_array().or(result["items"].as_array()).map_or(&[], Vec::as_slice)
}

/// Whether two items of different lists stand for the same thing.
pub(crate) fn is_same_item(one: &Value, other: &Value) -> bool {
    ["label", "kind", "detail", "labelDetails"].iter().all(|key| one[key] == other[key])
}

impl Scene {
    /// `keep` is given each item that may have more to it, and returns the id by which that can be resolved.
    pub(crate) fn completions(&self, result: &Value, mut keep: impl FnMut(&Value) -> Option<u64>) -> Result<Answer> {
        let asked = self.asked()?;
        let text = &asked.text;
        let word: usize = text.chars_at(self.offset).reversed().take_while(|&c| is_word(c)).map(char::len_utf8).sum();
        let typed = text.slice(self.offset - word..self.offset).to_string().to_lowercase();
        let decoded = listed_items(result).iter().filter_map(|raw| Some((decode::<CompletionItem>(raw).ok()?, raw)));
        let mut all: Vec<_> = decoded.collect();
        // Some servers leave all filtering to the editor, and their order takes no account of what was typed.
        all.sort_by_cached_key(|(item, _)| {
            let starts_so = item.filter_text.as_ref().unwrap_or(&item.label).to_lowercase().starts_with(&typed);
            (!starts_so, item.sort_text.clone().unwrap_or_else(|| item.label.clone()))
        });
        let mut matcher = Matcher::default();
        let items = all.into_iter().filter_map(|(item, raw)| {
            let is_whole = item.additional_text_edits.as_ref().is_some_and(|edits| !edits.is_empty());
            let (start, mut completion) = self.completion(item, text, self.offset - word, &mut matcher)?;
            completion.id = if is_whole { None } else { keep(raw) };
            Some((start, completion))
        });
        let items: Vec<_> = items.take(MOST_ITEMS).collect();
        // A menu has one start, so an item that starts later puts back what lies between.
        let start = items.iter().map(|(start, _)| *start).min().unwrap_or(self.offset - word);
        let widened = items.into_iter().map(|(own, mut item)| {
            let between = text.slice(start..own).to_string();
            item.text.insert_str(0, &between);
            if let Some(snippet) = &mut item.snippet {
                snippet.text.insert_str(0, &between);
                snippet.stops.iter_mut().flatten().flatten().for_each(|offset| *offset += between.len());
            }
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
        if !(line.start..=self.offset).contains(&range.start) {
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
        let is_snippet = item.insert_text_format == Some(InsertTextFormat::SNIPPET);
        let parsed = if is_snippet { Some(snippet::parse(&new_text)?) } else { None };
        completion.text = with_ending(parsed.as_ref().map_or(&new_text, |it| snippet::plain(it)), line_ending(text));
        completion.snippet = parsed.filter(|it| it.text != completion.text || it.stops != [[[it.text.len(); 2]]]);
        completion.label = item.label.trim().into();
        completion.kind = item.kind.map(|kind| format!("{kind:?}").to_lowercase()).unwrap_or_default();
        completion.detail = format!("{:.200}", item.detail.unwrap_or_default().lines().next().unwrap_or_default());
        Some((range.start, completion))
    }
}
