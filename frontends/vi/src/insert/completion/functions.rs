//! Matches that scripts give: through 'completefunc' and its kin, and by `complete()`.

use super::items::{Item, Items};
use super::menu::Reason;
use super::{Kind, Matches};
use crate::{Pos, Result, Value, Vi, fail};

/// What a function gives in place of a column to call the completion off.
const CALLED_OFF: [i64; 2] = [-2, -3];

impl Vi<'_> {
    /// Calls a function that may move the cursor, but must leave the text and the window as they are.
    fn call_for_completion(&self, function: &Value, finds_start: bool, base: &str, at: Pos) -> Result<Value> {
        let window = self.window();
        let cursor = window.cursor();
        window.set_cursor(at);
        let arguments = [i64::from(finds_start).into(), base.into()];
        let answer = self.keeping_mode(|| self.locking_text(|| self.call_function(function, &arguments)));
        window.set_cursor(cursor);
        answer
    }

    fn items_of_script(&self, list: &Value) -> Result<Vec<Item>> {
        let values = if let Value::List(list) = list { list.to_vec() } else { Vec::new() };
        let mut items = Vec::new();
        for (index, value) in values.iter().enumerate() {
            self.yield_point_at(index)?;
            items.extend(Item::from_script(value)?);
        }
        Ok(items)
    }

    /// Asks a function where the text to complete starts, and then for the matches. `None` if it calls that off.
    pub(super) fn matches_of_function(&self, function: &Value) -> Result<Option<Matches>> {
        let cursor = self.cursor();
        let column = self.call_for_completion(function, true, "", cursor)?.number()?;
        if CALLED_OFF.contains(&column) {
            return Ok(None);
        }
        let start = usize::try_from(column).map_or(cursor.col, |column| column.min(cursor.col));
        let anchor = self.lines().clamp(Pos::new(cursor.line, start));
        let base = self.lines().slice(anchor..cursor);
        let outer = self.completion().added.replace(Some(Vec::new()));
        let answer = self.call_for_completion(function, false, &base, anchor);
        let added = self.completion().added.replace(outer).unwrap_or_default();
        let (words, refresh) = match answer? {
            Value::Dict(dict) => (dict.get("words").unwrap_or_default(), dict.get("refresh")),
            list => (list, None),
        };
        let items: Items = added.into_iter().chain(self.items_of_script(&words)?).collect();
        let refreshes = matches!(refresh, Some(Value::String(when)) if &*when == "always");
        Ok(Some(Matches { start: anchor.col, items: items.all, refreshes }))
    }

    /// `complete_add()`: 1 if the match is added, 2 if it was there already, and 0 if it cannot be.
    pub(crate) fn add_completion(&self, value: &Value) -> Result<i64> {
        let item = Item::from_script(value)?;
        let mut added = self.completion().added.borrow_mut();
        let Some((item, added)) = item.zip(added.as_mut()) else { return Ok(0) };
        if !item.may_be_duplicate && added.iter().any(|old| old.word == item.word) {
            return Ok(2);
        }
        added.push(item);
        Ok(1)
    }

    /// `complete()`. `column` counts from 1.
    pub(crate) fn complete_from_script(&self, column: i64, list: &Value) -> Result<()> {
        if !self.session.mode().is_inserting() {
            fail!("E785: complete() can only be used in Insert mode");
        } else if !matches!(list, Value::List(_)) {
            fail!("E474: Invalid argument");
        }
        let items: Items = self.items_of_script(list)?.into_iter().collect();
        let Ok(start) = usize::try_from(column.saturating_sub(1)) else { return Ok(()) };
        // It is meant to be called from `<C-r>=`, which may change no text by other means.
        self.unlocking_text(|| {
            self.finish_completion(Reason::Discard)?;
            self.open_completion(Kind::Script, Matches { start, items: items.all, refreshes: false }, false);
            self.choose_first_match(false)
        })
    }
}
